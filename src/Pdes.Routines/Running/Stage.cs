namespace Pdes.Routines;

/// <summary>
/// What the sites of one rank share: the model's code and parts, and room to work in during an event.
/// </summary>
sealed unsafe class Stage
{
    /// <summary>The details of a scene's upset, while it has one.</summary>
    public Disturbance Disturbance;

    readonly byte[] result = GC.AllocateArray<byte>(Values.MostBytes, pinned: true);
    readonly FrameCodec?[] codecs;
    readonly double timeFactor, timeDivisor;

    public Stage(TimeScale time, Sites sites, Repertoire repertoire, Part[] parts)
    {
        Time = time;
        Sites = sites;
        SiteCount = sites.Count;
        Repertoire = repertoire;
        Parts = parts;
        Touched = new int[parts.Length];
        codecs = new FrameCodec[repertoire.Kinds.Length];
        Result = (byte*)Unsafe.AsPointer(ref result[0]);

        // A power of ten below 1 is not exact in binary, and its inverse is.
        bool isFine = time.Tick is > 1e-20 and < 1;
        timeFactor = isFine ? 1 : time.Tick;
        timeDivisor = isFine ? (double)(1 / (decimal)time.Tick) : 1;
    }

    public Repertoire Repertoire { get; }

    public required References References { get; init; }

    /// <summary>By their indices. The first is the desk of <see cref="Replies"/>.</summary>
    public Part[] Parts { get; }

    public Sites Sites { get; }

    public int SiteCount { get; }

    public required int FirstNode { get; init; }

    /// <summary>Null if the scenario wants no trace.</summary>
    public required Tracer? Tracer { get; init; }

    public TimeScale Time { get; }

    public long Warmup { get; set; }

    /// <summary>Whether each entity has its own <see cref="Luck"/>.</summary>
    public bool IsPaired { get; set; }

    /// <summary>The value of the wait or the call that has just ended.</summary>
    public byte* Result { get; }

    /// <summary>Room for the indices of the parts that may have someone to serve.</summary>
    public int[] Touched { get; }

    /// <summary>The frames of an entity that is leaving or arriving.</summary>
    public List<byte> Luggage { get; } = [];

    /// <summary>What stores have made of their filters, by the ids of those.</summary>
    public Dictionary<long, object> Filters { get; } = [];

    [MethodImpl(AggressiveInlining)]
    public FrameCodec CodecOf(int routine) => codecs[routine] ?? Compile(routine);

    [MethodImpl(AggressiveInlining)]
    public double TimeOf(long ticks) => ticks * timeFactor / timeDivisor;

    /// <summary>
    /// <see cref="Strand.Endless"/> for a time past all ends. A difference may be below 0 by rounding.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public long TicksOf(double time)
    {
        double ticks = Math.Round(time * timeDivisor / timeFactor);
        if (!(ticks >= 0)) throw NoTime(time);
        return ticks < TimeScale.MaxTicks ? (long)ticks : Strand.Endless;
    }

    FrameCodec Compile(int routine) => codecs[routine] = Repertoire.Kinds[routine].Codec;

    static RoutineException NoTime(double time) =>
        new(Invariant($"a length of time must be a number of at least 0, but is {time}"));
}
