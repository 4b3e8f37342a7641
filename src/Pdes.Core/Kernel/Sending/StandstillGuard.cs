namespace Pdes.Kernel;

/// <summary>
/// Catches loops of zero-delay events: a chain that never ends, or one that multiplies until memory runs out.
/// </summary>
struct StandstillGuard
{
    public const int MaxDepth = 1_000_000;

    const int SuspectDepth = 12;
    const int MaxGrowth = 2_000_000;

    long suspectInstantEnd;
    int pendingWhenSuspected;

    /// <summary>Call it for each zero-delay send.</summary>
    public bool FindsExplosion(in Envelope parent, int pending)
    {
        if (parent.Depth < SuspectDepth) return false;
        bool isSameInstant = suspectInstantEnd == parent.Time + 1;
        if (isSameInstant && pending - pendingWhenSuspected <= MaxGrowth) return false;
        suspectInstantEnd = parent.Time + 1;
        pendingWhenSuspected = pending;
        return isSameInstant;
    }
}
