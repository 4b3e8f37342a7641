using Pdes.Bursts;

namespace Pdes.Modeling;

/// <summary>Some like sources of a <see cref="FedQueue"/>, which behave as an <see cref="OnOffSource"/> does.</summary>
/// <param name="Lost">Counts their losses at this queue.</param>
public sealed record Feed(Duration Gap, Amount Size, Tally Lost)
{
    public int Count { get; init; } = 1;

    /// <summary>What multiplies each one's rate, as where only a share of its arrivals come this way.</summary>
    public double Intensity { get; init; } = 1;

    /// <summary>Null for sources that are always on.</summary>
    public (Duration On, Duration Off)? Bursts { get; init; }

    /// <summary>If given, it makes their arrivals, and <see cref="Gap"/> is its own.</summary>
    public FittedSource? Fit { get; init; }

    /// <summary>If given, it counts the size of what they lose at this queue.</summary>
    public Tally? LostUnits { get; init; }

    internal long[]? SizeByRow { get; private init; }

    /// <summary>Fitted sources whose sizes follow their rows.</summary>
    public static Feed Of(FittedSource fit, Func<int, long> sizeOfRow, Tally lost)
    {
        int[] rows = [.. Enumerable.Range(0, fit.RowCount)];
        long[] sizes = [.. rows.Select(sizeOfRow)];
        var law = Distribution.Empirical(sizes.Select(size => (double)size), rows.Select(fit.Fit.ShareOf));
        return new(fit.Gap, new(law), lost) { Fit = fit, SizeByRow = sizes };
    }
}

/// <summary>
/// A finite buffer and the sources that feed it. From these, effective-bandwidth theory tells how near each state is
/// to a loss, which is the importance that <c>splitting</c> needs. Make it once the tick is known.
/// </summary>
public sealed class FedQueue
{
    readonly double ticksPerUnit;
    readonly long capacity;
    readonly bool hasOneSize;

    /// <param name="ticksPerUnit">How long the server takes for one unit of size.</param>
    /// <param name="capacity">The units that it holds, counting the whole of the arrival in service.</param>
    public FedQueue(IReadOnlyList<Feed> feeds, double ticksPerUnit, long capacity)
    {
        if (feeds.Count == 0) throw new ModelException("A queue needs at least one feed.");
        this.ticksPerUnit = ticksPerUnit;
        this.capacity = capacity;
        hasOneSize = feeds.All(feed => feed.Size.Min == feeds[0].Size.Min && feed.Size.Max == feed.Size.Min)
            && feeds.All(feed => feed.LostUnits is null);
        ArrivalRate = feeds.Sum(RateOf);
        double meanSize = hasOneSize
            ? feeds[0].Size.Min
            : feeds.Sum(feed => RateOf(feed) * feed.Size.Distribution.Mean) / ArrivalRate;
        Service = Math.Max(1, (long)(meanSize * ticksPerUnit + 0.5));
        double room = hasOneSize ? Math.Floor(capacity / meanSize) : capacity / meanSize;
        long mostWait = (long)Math.Clamp((room - 1) * Service, 0, TimeScale.MaxTicks / 2);

        double sources = feeds.Sum(feed => feed.Count * Math.Max(1, feed.Intensity));
        SizeLaw LawOf(Amount size) => new(size, meanSize, capacity);
        Dictionary<Amount, SizeLaw> laws = feeds.Select(feed => feed.Size).Distinct().ToDictionary(size => size, LawOf);
        Kinds = [.. feeds.Select(KindOf)];
        Tilt = Tilt.Between(0, mostWait, Kinds, Service);

        SourceKind KindOf(Feed feed)
        {
            var kind = new SourceKind(feed.Gap, feed.Bursts?.On, feed.Bursts?.Off, new(mostWait, feed.Lost), feed.Count)
            {
                Sizes = hasOneSize ? null : laws[feed.Size],
                Intensity = feed.Intensity,
                LostUnits = feed.LostUnits,
                Fit = feed.Fit is { } fit ? new(fit, hasOneSize ? null : feed.SizeByRow, LawOf) : null,
            };
            return kind.Among(sources);
        }
    }

    /// <summary>
    /// Whether this is the whole truth: arrivals come straight from these sources, are served in order, and are lost
    /// just if they do not fit. Copies then need no LPs, and are many times as fast.
    /// </summary>
    public bool IsWhole { get; init; }

    /// <summary>Whether the room of an arrival in service falls free unit by unit, as a packet's cells leave.</summary>
    public bool FreesUnits { get; init; }

    /// <summary>Roughly the most that it loses a tick, by the Chernoff bound.</summary>
    public double LossBound => ArrivalRate * PortableMath.Exp(-Math.Max(0, Tilt.Exponent));

    /// <summary>The importance of each tick of unfinished work.</summary>
    public double WorthOfTick => Tilt.PerTick;

    /// <summary>That of each arrival of the first feed that waits, where its size is not known.</summary>
    public double WorthOfArrival => Kinds[0].Sizes?.LogMoment(WorthOfTick * Service) ?? WorthOfTick * Service;

    internal SourceKind[] Kinds { get; }

    internal Tilt Tilt { get; }

    /// <summary>The ticks that an arrival of the mean size takes.</summary>
    internal long Service { get; }

    /// <summary>Only a Poisson stream can be drawn at another rate than that of its gaps.</summary>
    internal bool NeedsNoProcesses =>
        IsWhole && Array.TrueForAll(Kinds, kind => kind.Intensity == 1 || kind.HasPoissonCells);

    double ArrivalRate { get; }

    /// <summary>
    /// The importance of one source of a feed, which has been on or off for <paramref name="age"/> ticks.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public double WorthOf(int feed, bool isOn, long age) => Tilt.AtStart.WorthOf(feed).At(isOn, age);

    /// <summary>The same for a fitted source, whose next arrival is that row.</summary>
    [MethodImpl(AggressiveInlining)]
    public double WorthOfRow(int feed, int row) =>
        Tilt.AtStart.WorthOf(feed).InState(Kinds[feed].Fit!.Source.Fit.StateOf(row));

    internal PacketRoom? NewRoom() => hasOneSize ? null : new(ticksPerUnit, capacity, FreesUnits);

    static double RateOf(Feed feed)
    {
        double shareOn = feed.Bursts is var (on, off) ? on.MeanTicks / (on.MeanTicks + off.MeanTicks) : 1;
        return feed.Count * feed.Intensity * shareOn / feed.Gap.MeanTicks;
    }
}
