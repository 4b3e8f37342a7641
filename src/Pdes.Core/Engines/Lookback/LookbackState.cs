namespace Pdes.Engines.Lookback;

/// <summary>What lookback allows one rank just now, and what its LPs hold back.</summary>
sealed class LookbackState(bool[] absorbs)
{
    /// <summary>Which LPs take events out of order. The others run as ordinary LPs.</summary>
    public readonly bool[] Absorbs = absorbs;

    /// <summary>
    /// Each LP's earliest held event, whose answer has a reminder in the event set; due at 0 if none.
    /// </summary>
    public readonly Release[] Scheduled = new Release[absorbs.Length];

    /// <summary>No event before this time can still come from another rank.</summary>
    public long InputBound;

    /// <summary>No event before this time can still reach an ordinary LP.</summary>
    public long OrdinaryBound;

    /// <summary>The time of the latest event that this rank has run.</summary>
    public long Clock = -1;

    public long Stragglers;
    public long Preemptions;
}
