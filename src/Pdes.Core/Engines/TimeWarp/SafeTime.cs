namespace Pdes.Engines.TimeWarp;

/// <summary>
/// The time before which no straggler or anti-message can come, where the links between ranks have lookahead. Events
/// before it need no journal.
/// </summary>
sealed class SafeTime(RankKernel kernel)
{
    // With no journal to fill, this is what keeps a rank from flooding the others.
    const long MostEventsAhead = 1 << 16;

    readonly long lookahead = kernel.Channels.Transport.Least(kernel.Channels.OutputLookahead);
    long bound;

    // Where this rank stood when the GVT last caught up with it.
    long markTime, markExecuted;

    public long Value => kernel.Executed - markExecuted < MostEventsAhead ? bound : 0;

    /// <summary>What a pending event may yet send or cancel lies a lookahead after it.</summary>
    public void Follow(GvtShare all)
    {
        long gvt = all.Earliest;
        bound = Math.Min(Math.Min(TimeScale.Add(gvt, lookahead), all.InTransit), all.EarliestEnd);
        if (gvt < markTime) return;
        markTime = kernel.Current.Time;
        markExecuted = kernel.Executed;
    }

    /// <summary>The ranks have gone back to this time.</summary>
    public void ReturnTo(long time) => bound = Math.Min(bound, time);
}
