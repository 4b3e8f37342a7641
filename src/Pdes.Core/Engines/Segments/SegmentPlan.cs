using Pdes.Contract;
using Pdes.Statistics;
using Pdes.TimeParallel;
using Pdes.Transport;

namespace Pdes.Engines.Segments;

/// <summary>
/// How a run is cut into segments, which share its measured time or its arrivals, or each repeat all of it.
/// </summary>
sealed class SegmentPlan
{
    const int DefaultSegments = 100;

    readonly long ticks;
    readonly long? arrivals;

    /// <summary>Collective.</summary>
    public SegmentPlan(Model model, Protocol protocol, RunOptions options, ITransport transport)
    {
        RunSettings settings = model.Settings;
        (ticks, arrivals, Repeats) = (settings.End - settings.Warmup, settings.EndArrivals, options.Repeat is not null);
        Count = model is RealizationModel realizations
            ? (long)realizations.Realizations * (options.Repeat ?? 1)
            : options.Repeat ?? options.Segments ?? DefaultSegments;

        // A few long segments are cut again at recurrences, which makes independent groups of cycles for the interval.
        if (protocol == Protocol.RecurrentState) Count *= (Ledger.MaxBatches + Count - 1) / Count;
        if (model is RealizationModel || Repeats) return;
        if (Count > (arrivals ?? ticks))
            throw new AgreedFailureException($"The run is too short to share among {Count} segments.", isBadInput: true);
        if (protocol == Protocol.RecurrentState)
        {
            Matching = Matching.Find(
                (IRecurrentModel)model, settings.Seed, QuotaOf(
                    0), options.MatchingStates, options.MayRegenerate, transport);
        }

        MayBeBiased = Matching is not { IsExact: true };
    }

    public long Count { get; }

    /// <summary>Whether each segment is a whole run.</summary>
    public bool Repeats { get; }

    /// <summary>Whether segments stand for a steady state, and may not begin in it.</summary>
    public bool MayBeBiased { get; }

    /// <summary>Null unless segments begin and end at recurrent states.</summary>
    public Matching? Matching { get; }

    public Quota QuotaOf(long index) => new(Share(ticks, index), arrivals is { } all ? Share(all, index) : null);

    /// <summary>Finished segments wait for the end of their round, so a round is kept to what fits in some 50 MB.</summary>
    public long MostPerRound(Model model) => Math.Min(Count, Math.Max(64, 50_000 / (4 + model.TallyCount + 8 * model.HistogramCount)));

    long Share(long whole, long index) => Repeats ? whole : whole / Count + (index < whole % Count ? 1 : 0);
}
