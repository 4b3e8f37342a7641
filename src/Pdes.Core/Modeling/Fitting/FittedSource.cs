using Pdes.Fitting;
using Pdes.Scenarios;

namespace Pdes.Modeling;

/// <summary>
/// An endless source that keeps the bursts and sizes of a <see cref="Recording"/>. Each of its arrivals is one of its
/// rows, whose number is all that an LP need keep. Use it once the tick is known.
/// </summary>
public sealed class FittedSource
{
    // A study loads one trace many times, and ranks that are threads share it.
    static readonly ConditionalWeakTable<ITraceRows, Lazy<BurstFit>> Fits = [];

    readonly Lazy<BurstFit> lazyFit;

    internal FittedSource(TraceFacts facts, ITraceRows rows, Duration gap)
    {
        lazyFit = Fits.GetValue(rows, _ => new(() => Fitter.Fit(TraceSample.Of(facts.Outline, rows))));
        (File, Gap) = (facts.Summary.File, gap);
    }

    /// <summary>A stand-in with the mean of its gaps, and not their shape.</summary>
    public Duration Gap { get; }

    public int RowCount => Fit.Rows.Count;

    internal string File { get; }

    internal BurstFit Fit => field ??= lazyFit.Value;

    long[] Gaps => field ??= Array.ConvertAll(Fit.Rows.Gaps, Gap.Time.ToTicks);

    // The time that each row and those before it take, on average, of one arrival's gap.
    double[] TimeUpTo => field ??= RunningTimes();

    /// <summary>The first arrival of a source that has been running for ever, and the ticks until it.</summary>
    public (int Row, long Wait) First(ref RandomStream random)
    {
        int found = Array.BinarySearch(TimeUpTo, random.NextDouble() * TimeUpTo[^1]);
        int row = Math.Min(found < 0 ? ~found : found, RowCount - 1);
        return (row, (long)(random.NextDouble() * Gaps[row]));
    }

    /// <summary>The arrival after one.</summary>
    [MethodImpl(AggressiveInlining)]
    public int Next(int row, ref RandomStream random) => Fit.Next(row, ref random);

    /// <summary>
    /// For <see cref="IRedrawingProcess{TMessage}"/>: an arrival in place of one that is due, given that the last was
    /// <paramref name="elapsed"/> ticks ago.
    /// </summary>
    public int Redraw(int row, long elapsed, ref RandomStream random)
    {
        if (Gaps[row] <= elapsed) return row;
        (int first, int count) = Fit.RowsOf(Fit.StateOf(row)).GetOffsetAndLength(RowCount);
        int later = first;
        for (int beyond = row; later < beyond;)
        {
            int middle = (later + beyond) / 2;
            if (Gaps[middle] > elapsed) beyond = middle;
            else later = middle + 1;
        }

        // Gaps that differ only in their last digits may be out of order.
        int drawn = later + random.Next(first + count - later);
        return Gaps[drawn] > elapsed ? drawn : row;
    }

    /// <summary>The ticks from the arrival before it.</summary>
    [MethodImpl(AggressiveInlining)]
    public long GapOf(int row) => Gaps[row];

    /// <summary>0 if the recording has no sizes.</summary>
    [MethodImpl(AggressiveInlining)]
    public int SizeOf(int row) => Fit.Rows.Sizes is { Length: > 0 } sizes ? sizes[row] : 0;

    /// <summary>0 if it has no service times.</summary>
    public long ServiceTicksOf(int row) => Fit.Rows.Services is { Length: > 0 } all ? Gap.Time.ToTicks(all[row]) : 0;

    /// <summary>In <see cref="Recording.Classes"/>; 0 if it has none.</summary>
    public int ClassOf(int row) => Fit.Rows.Classes is { Length: > 0 } classes ? classes[row] : 0;

    /// <summary>The mean over its arrivals of something that follows from their rows.</summary>
    public double Mean(Func<int, double> ofRow) =>
        Enumerable.Range(0, RowCount).Sum(row => Fit.ShareOf(row) * ofRow(row));

    double[] RunningTimes()
    {
        double[] times = new double[RowCount];
        for (int row = 0; row < times.Length; row++)
            times[row] = (row > 0 ? times[row - 1] : 0) + Fit.ShareOf(row) * Gaps[row];
        return times;
    }
}
