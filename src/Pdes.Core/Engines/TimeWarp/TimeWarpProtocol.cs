namespace Pdes.Engines.TimeWarp;

sealed class TimeWarpProtocol() : LpProtocol("time-warp"), IKernelVisitor<KernelEngine>
{
    // What one rank must have for rollbacks to stay rare.
    const int FewestLps = 48, FewestPendingEvents = 192;

    /// <summary>The share of undone events up to which running those again is cheaper than logging all.</summary>
    public double MostWasteToRerun { get; init; } = 0.03;

    protected override bool NeedsLookahead => false;

    /// <summary>The left side allows for what an event costs here, with its journal, messages and waiting.</summary>
    public static bool OptimismPays(long eventNanoseconds, int ranks) =>
        1.5 * eventNanoseconds + 60 < eventNanoseconds * ranks;

    public override Opinion Consider(Trial trial)
    {
        string lookahead = trial.ShortLookahead;
        if (trial.ProcessCount < FewestLps * trial.Ranks || trial.PendingEvents < FewestPendingEvents * trial.Ranks)
            return new(Pays: false, $"{lookahead}, and too few LPs are active for optimism to pay");
        if (OptimismPays(trial.EventNanoseconds, trial.Ranks))
            return new(Pays: true, $"{lookahead}, but enough LPs are active to keep rollbacks rare");

        string cost = $"an event takes only {trial.EventNanoseconds} ns";
        return new(Pays: false, $"{lookahead}, and {cost}, too little for optimism to pay on {trial.Ranks} cores");
    }

    public override KernelEngine CreateEngine(RankKernel kernel) => kernel.Accept(this);

    public override string Overheads(Figures figures, Findings? findings) =>
        $"efficiency {figures.Efficiency:0.0%}, "
        + $"rollbacks: {Numerals.Count(figures[Figure.Rollbacks])} of {figures.MeanRollbackLength:0.0} events";

    KernelEngine IKernelVisitor<KernelEngine>.Visit<TMessage>(RankKernel<TMessage> kernel) =>
        new TimeWarpEngine<TMessage>(kernel, MostWasteToRerun);
}
