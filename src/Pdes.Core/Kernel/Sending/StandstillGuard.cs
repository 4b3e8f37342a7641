namespace Pdes.Kernel;

/// <summary>
/// Catches loops of zero-delay events: a chain that never ends, or one that multiplies until memory runs out.
/// </summary>
struct StandstillGuard
{
    const int MaxDepth = 1_000_000;
    const int SuspectDepth = 12;
    const int MaxGrowth = 2_000_000;

    long suspectInstantEnd;
    int pendingWhenSuspected;

    public int DepthOfChild(in Envelope parent, int pending)
    {
        if (parent.Depth >= SuspectDepth)
        {
            if (suspectInstantEnd != parent.Time + 1)
            {
                suspectInstantEnd = parent.Time + 1;
                pendingWhenSuspected = pending;
            }

            if (parent.Depth >= MaxDepth || pending - pendingWhenSuspected > MaxGrowth)
                throw SendErrors.TimeStandsStill();
        }

        return parent.Depth + 1;
    }
}
