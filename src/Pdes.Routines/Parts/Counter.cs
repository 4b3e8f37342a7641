namespace Pdes.Routines;

/// <summary>
/// A sum of your own, such as of the parts made or the money earned. The result has its total and its rate.
/// </summary>
public sealed class Counter(string name) : Part(name)
{
    RealSum[] sums = [];

    internal override string Headline => $"{Name}.rate";

    public void Add(double amount = 1)
    {
        ref Scene scene = ref Scene.Current;
        if (sums is []) throw Unknown();
        sums[scene.Account].Add(ref scene, amount, this);
    }

    internal override void Summarize(Summary summary)
    {
        Batches total = RealSum.Total(summary, sums);
        if (summary.Sum(sums, sum => sum.Fractions).Total == 0) summary.Count(Name, sums, sum => sum.Wholes);
        else summary.Report.Add(summary.NameOf(Name), new(total.Total));
        summary.Add($"{Name}.rate", total.Per(summary.Report.Elapsed * summary.Tick));
        if (summary.Report.IsRepeated) summary.Add($"{Name}.per_run", total.Per(summary.Runs));
    }

    private protected override void Declare(Setup setup) =>
        sums = setup.ForEachAccount(() => new RealSum(setup.NewTally));
}
