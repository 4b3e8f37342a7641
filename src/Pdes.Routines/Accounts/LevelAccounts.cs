namespace Pdes.Routines;

/// <summary>
/// The mean over time, and the curve, of a real amount. That is counted in millionths, so that sums are exact.
/// </summary>
sealed class LevelAccounts(Setup setup)
{
    public const double Greatest = 1e12;

    const double UnitsInOne = 1e6;

    readonly LevelTally[] accounts = setup.ForEachAccount(setup.NewLevel);

    public static double AmountOf(long units) => units / UnitsInOne;

    public static long UnitsOf(double amount, Part owner) => Math.Abs(amount) <= Greatest
        ? (long)Math.Round(amount * UnitsInOne)
        : throw new RoutineException(Invariant($"{owner} takes amounts up to 1e12, but got {amount}"));

    public void Change(ref Scene scene, long units) => scene.Memory.Sim.Change(accounts[scene.Account], units);

    /// <returns>The mean at a site.</returns>
    public Estimate Summarize(Summary summary, string name)
    {
        Report report = summary.Report;
        LevelTally[] levels = [.. summary.Among(accounts)];
        if (summary.IsOfAll)
        {
            IReadOnlyList<(double Time, double Value)>[] curves = Array.ConvertAll(levels, report.Curve);
            report.PlotOn(Axes.TimeX, $"level: {name}", "time", curves[0].Select((point, index) =>
                (point.Time, curves.Sum(curve => curve[index].Value) / UnitsInOne / summary.SiteCount)));
        }

        Batches integral = levels.Select(level => report[level]).Aggregate((sum, more) => sum + more);
        return (integral * (1 / UnitsInOne)).Per(summary.SiteTicks);
    }
}
