namespace Pdes.Networks.Traffic;

/// <summary>The table <c>tcp</c>.</summary>
sealed class TcpRules
{
    // The most that TCP's window scaling can announce.
    const long LargestWindow = 1 << 30;

    // RFC 6298 has the first of these, and the least that may be taken for the second.
    const double UsualInitialRto = 1, LongestRto = 60;

    readonly double minRto, initialRto;

    public TcpRules(ScenarioKeys keys)
    {
        Mss = (int)AtMost(keys, "mss", fallback: 1460);
        Header = (int)AtMost(keys, "header", fallback: 40);
        InitialWindow = (int)keys.Whole("initial_window", 1, 1_000_000, fallback: 10);
        MaxWindow = Math.Min(LargestWindow, keys.Bytes("max_window", min: Mss, LargestWindow)) / Mss;
        minRto = keys.Has("min_rto") ? keys.PositiveTime("min_rto") : keys.Time("min_rto", fallback: 0.2);
        initialRto = keys.Time("initial_rto", fallback: Math.Max(minRto, UsualInitialRto));
    }

    public int Mss { get; }

    public int Header { get; }

    public int FullBytes => Mss + Header;

    /// <summary>In segments.</summary>
    public int InitialWindow { get; }

    /// <summary>The receiver's, in segments.</summary>
    public long MaxWindow { get; }

    // The rest are in ticks.
    public long MinRto { get; private set; }

    public long InitialRto { get; private set; }

    public long MaxRto { get; private set; }

    public double Tick { get; private set; }

    public void Bind(TimeScale time)
    {
        MinRto = Math.Max(1, time.ToTicks(minRto));
        InitialRto = Math.Max(MinRto, time.ToTicks(initialRto));
        MaxRto = Math.Max(InitialRto, time.ToTicks(LongestRto));
        Tick = time.Tick;
    }

    static long AtMost(ScenarioKeys keys, string key, long fallback)
    {
        const long Most = 1 << 24;
        long bytes = keys.Bytes(key, min: 1, fallback);
        if (bytes > Most) keys.Reject(key, $"must be at most {Most} bytes");
        return Math.Min(bytes, Most);
    }
}
