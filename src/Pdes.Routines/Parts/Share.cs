namespace Pdes.Routines;

/// <summary>
/// Observations of yes or no, such as whether a caller was answered in time. The result has the share of yes.
/// </summary>
public sealed class Share(string name) : Part(name)
{
    (Tally Yes, Tally All)[] accounts = [];

    internal override string Headline => Name;

    public void Observe(bool isSo)
    {
        ref Scene scene = ref Scene.Current;
        if (accounts is []) throw Unknown();
        (Tally yes, Tally all) = accounts[scene.Account];
        if (isSo) scene.Memory.Sim.Add(yes, 1);
        scene.Memory.Sim.Add(all, 1);
    }

    internal override void Summarize(Summary summary)
    {
        summary.AddShare(Name, summary.Sum(accounts, own => own.Yes), summary.Sum(accounts, own => own.All));
        summary.Count($"{Name}.count", accounts, own => own.All);
    }

    private protected override void Declare(Setup setup) =>
        accounts = setup.ForEachAccount(() => (setup.NewTally(), setup.NewTally()));
}
