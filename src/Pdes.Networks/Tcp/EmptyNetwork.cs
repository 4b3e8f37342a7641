namespace Pdes.Networks.Tcp;

/// <summary>
/// The time that a flow would take if it were alone and lost nothing: its handshake, slow start and the rest.
/// </summary>
static class EmptyNetwork
{
    public static long TicksOf(in Flow flow, PathSurvey path, TcpRules rules)
    {
        double OneWay(long bytes) => path.Delay + (double)path.PerByte * bytes;
        double spacing = (double)path.SlowestPerByte * rules.FullBytes;
        double roundTrip = OneWay(rules.FullBytes) + path.Back;
        double handshake = OneWay(rules.Header) + path.Back;

        // Each round's segments follow one another through the slowest link, and the next round has twice as many.
        long last = flow.Segments - 1;
        long firstOfRound = 0;
        long size = Math.Min(rules.InitialWindow, rules.MaxWindow);
        double sentAt = 0;
        double queuedUntil = 0;
        while (firstOfRound + size <= last && size * spacing < roundTrip && size < rules.MaxWindow)
        {
            queuedUntil = sentAt + size * spacing;
            sentAt += roundTrip;
            firstOfRound += size;
            size = Math.Min(2 * size, rules.MaxWindow);
        }

        if (size * spacing < roundTrip)
        {
            long fullRounds = (last - firstOfRound) / size;
            sentAt += fullRounds * roundTrip;
            firstOfRound += fullRounds * size;
            if (fullRounds > 0) queuedUntil = sentAt - roundTrip + size * spacing;
        }

        // The last segment may be short. It then catches up with the one before it.
        long lastBytes = flow.Bytes - last * rules.Mss + rules.Header;
        double turn = last > firstOfRound ? sentAt + (last - firstOfRound) * spacing : queuedUntil;
        double behindOthers =
            last == 0 ? 0 : turn - spacing + OneWay(rules.FullBytes) + path.SlowestPerByte * lastBytes;
        double arrival = Math.Max(sentAt + OneWay(lastBytes), behindOthers);
        return (long)Math.Clamp(handshake + arrival, 1, TimeScale.MaxTicks);
    }
}
