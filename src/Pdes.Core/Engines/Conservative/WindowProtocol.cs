namespace Pdes.Engines.Conservative;

sealed class WindowProtocol() : LpProtocol("window")
{
    public override Opinion? Consider(Conditions conditions)
    {
        if (conditions.Ranks == 1) return null;
        if (!conditions.HasLinksBetweenRanks)
            return new(conditions.EventNanoseconds / conditions.Ranks, "no link joins two ranks");

        double receivers = Math.Min(conditions.Neighbours, 1 + conditions.EventsPerLookahead * conditions.CutShare);
        int meetings = conditions.Ranks <= Transit.MostRanksForMarkers ? 2 : 4;
        double keepingInStep = conditions.SendingTo(receivers) + meetings * conditions.Meeting;
        double time = Forecast(conditions, keepingInStep, unevenness: 0.6 * Conditions.Stages(conditions.Ranks));
        return new(time, conditions.LookaheadInWords + (conditions.WouldPay(time) ? ", and many neighbours" : ""));
    }

    /// <summary>The wall time for an event, where the ranks get in step once in each lookahead.</summary>
    /// <param name="keepingInStep">What that takes, in nanoseconds.</param>
    /// <param name="unevenness">How many standard deviations of its number of events a rank then waits for.</param>
    public static double Forecast(Conditions conditions, double keepingInStep, double unevenness)
    {
        if (conditions.Lookahead == 0) return double.PositiveInfinity;
        double events = conditions.EventsPerLookahead;
        double withWaiting = conditions.EventWithCrossings * (1 + unevenness / Math.Sqrt(events));
        return (withWaiting + keepingInStep / events) / conditions.Ranks;
    }

    public override KernelEngine CreateEngine(RankKernel kernel) =>
        new WindowEngine(kernel, new LookaheadRules(kernel));

    public override string Overheads(Figures figures, Findings? findings) =>
        $"windows: {Numerals.Count(figures[WindowEngine.Windows])}";
}
