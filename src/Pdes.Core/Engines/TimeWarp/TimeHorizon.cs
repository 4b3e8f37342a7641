namespace Pdes.Engines.TimeWarp;

/// <summary>
/// A run's profile of local virtual times, in Ziganurova and Shchur's terms. Their unit of time is an LP's mean gap
/// between events, and their step is one event tried by each LP.
/// </summary>
/// <param name="Speed">How far the mean of the profile rises in a step.</param>
/// <param name="WidthSquared">The variance of the profile, averaged over the samples.</param>
sealed record TimeHorizon(double Speed, double WidthSquared, int Samples) : Findings
{
    /// <summary>The paper's growth rate, from the mean length of a rollback.</summary>
    public static double Q(Figures figures) => 1 / (1 + figures.MeanRollbackLength);

    public override IEnumerable<string> Describe(Figures figures, TimeScale time) =>
        [$"time horizon: speed {Speed:0.000}, squared width {Numerals.Number(WidthSquared)}, q = {Q(figures):0.00}"];
}
