namespace Pdes.Networks.Queues;

/// <summary>Controlled delay, after RFC 8289.</summary>
struct Codel
{
    const int IntervalsRemembered = 16;

    // When the wait will have been above the target for a whole interval; null while it is below.
    long? patienceEnds;
    long nextDrop;
    int count, countAtEntry;
    bool isDropping;

    /// <summary>Whether to mark or drop a packet whose turn has come.</summary>
    /// <param name="bytesBehind">What still waits at the port.</param>
    public bool Picks(CodelRules rules, long waited, long bytesBehind, in PortStatus port, long now)
    {
        long interval = port.Time.ToTicks(rules.Interval);
        bool isShort = waited < port.Time.ToTicks(rules.Target) || bytesBehind <= port.LargestPacket;
        patienceEnds = isShort ? null : patienceEnds ?? now + interval;
        if (!(now >= patienceEnds))
        {
            isDropping = false;
            return false;
        }

        if (isDropping && now < nextDrop) return false;
        if (isDropping) count++;
        else BeginDropping(interval, now);
        nextDrop += (long)(interval / Math.Sqrt(count));
        return true;
    }

    /// <summary>Soon after the last time, it starts from the rate of drops that was enough then.</summary>
    void BeginDropping(long interval, long now)
    {
        int lastNeeded = count - countAtEntry;
        bool isRecent = (now - nextDrop) / IntervalsRemembered < interval;
        count = lastNeeded > 1 && isRecent ? lastNeeded : 1;
        countAtEntry = count;
        nextDrop = now;
        isDropping = true;
    }
}
