namespace Pdes.Engines.Conservative;

sealed class WindowProtocol() : LpProtocol("window")
{
    /// <summary>What a rank needs, to gain more from a second core than it spends on keeping in step.</summary>
    public const int FewestEventsPerLookahead = 120;

    public override Opinion Consider(Trial trial)
    {
        if (!trial.HasLinksBetweenRanks) return new(Pays: true, "no link joins two ranks");
        if (trial.EventsPerLookahead < FewestEventsPerLookahead) return new(Pays: false, trial.ShortLookahead);
        return new(Pays: true, $"{DescribeLookahead(trial)}, and many neighbours");
    }

    public override double? DensityToPay(Trial trial) =>
        trial.LeastLookahead > 0 ? (double)FewestEventsPerLookahead * trial.Ranks / trial.LeastLookahead : null;

    public static string DescribeLookahead(Trial trial) =>
        $"in a trial a rank had about {trial.EventsPerLookahead:0} events within its lookahead";

    public override KernelEngine CreateEngine(RankKernel kernel) =>
        new WindowEngine(kernel, new LookaheadRules(kernel));

    public override string Overheads(Figures figures, Findings? findings) =>
        $"windows: {Numerals.Count(figures[WindowEngine.Windows])}";
}
