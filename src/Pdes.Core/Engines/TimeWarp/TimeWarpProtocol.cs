namespace Pdes.Engines.TimeWarp;

sealed class TimeWarpProtocol() : LpProtocol("time-warp"), IKernelVisitor<KernelEngine>
{
    // What one rank must have for rollbacks to stay rare.
    const int FewestLps = 48, FewestImminentEvents = 192;

    // These follow its shares on PHOLD and by the work in an event, which the manual gives. The journal's are in ns.
    const double JournalPerEvent = 10, JournalPerByte = 0.3, JournalForCollections = 65;
    const double EventsRunPerEvent = 1.1, EventsPerExchange = 384;

    /// <summary>The share of undone events up to which running those again is cheaper than logging all.</summary>
    public double MostWasteToRerun { get; init; } = 0.03;

    public override bool NeedsLookahead => false;

    public override bool HasOwnLoops => true;

    public override Opinion? Consider(Conditions conditions)
    {
        int ranks = conditions.Ranks;
        if (ranks == 1) return null;
        string lookahead = conditions.LookaheadInWords;
        if (conditions.ProcessCount < FewestLps * ranks || conditions.ImminentEvents < FewestImminentEvents * ranks)
            return new(double.PositiveInfinity, $"{lookahead}, and too few LPs were active for optimism to pay");

        double forCollections = conditions.UsesCollections ? JournalForCollections : 0;
        double forStruct = JournalPerEvent + JournalPerByte * conditions.StateBytes;
        double journal = conditions.Slowness * (forStruct + forCollections);
        double gvt = (conditions.SendingTo(conditions.Neighbours) + conditions.Meeting) / EventsPerExchange;
        double time = (EventsRunPerEvent * conditions.EventWithCrossings + journal + gvt) / ranks;
        if (conditions.WouldPay(time))
            return new(time, $"{lookahead}, but enough LPs were active to keep rollbacks rare");
        string cost = $"an event took only {conditions.EventNanoseconds:0} ns";
        return new(time, $"{lookahead}, and {cost}, too little for optimism to pay on {ranks} cores");
    }

    public override KernelEngine CreateEngine(RankKernel kernel) => kernel.Accept(this);

    public override string Overheads(Figures figures, Findings? findings) =>
        $"efficiency {figures.Efficiency:0.0%}, "
        + $"rollbacks: {Numerals.Count(figures[Figure.Rollbacks])} of {figures.MeanRollbackLength:0.0} events";

    KernelEngine IKernelVisitor<KernelEngine>.Visit<TMessage>(RankKernel<TMessage> kernel) =>
        new TimeWarpEngine<TMessage>(kernel, MostWasteToRerun);
}
