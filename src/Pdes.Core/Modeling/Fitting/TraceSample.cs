using Pdes.Scenarios;

namespace Pdes.Fitting;

/// <summary>The rows of a trace in memory, each with the gap before it. Times are in the scenario's unit.</summary>
/// <param name="Sizes">Empty if the trace has none, and so for the others.</param>
sealed record TraceSample(double[] Gaps, int[] Sizes, double[] Services, int[] Classes)
{
    public const int FewestRows = 200, MostRows = 2_000_000;

    public int Count => Gaps.Length;

    /// <summary>That of the rows that are fitted, whose means may not be those of a longer trace.</summary>
    public static TraceOutline OutlineOfFitted(TraceOutline whole, ITraceRows rows)
    {
        if (whole.Count <= MostRows) return whole;
        Span<double> last = stackalloc double[1];
        rows.ReadTimes(MostRows - 1, last);
        TraceOutline head = whole with { Count = MostRows, Last = last[0] };
        if (whole.Services is null) return head;
        double[] services = new double[MostRows];
        rows.ReadServices(0, services);
        return head with { Services = whole.Services with { Mean = services.Average() } };
    }

    /// <summary>The first row has no gap, and is left out.</summary>
    public static TraceSample Of(TraceOutline outline, ITraceRows rows)
    {
        int count = (int)outline.Count - 1;
        T[] Read<T>(bool isPresent, Action<long, Span<T>> read)
        {
            var values = new T[isPresent ? count : 0];
            if (isPresent) read(1, values);
            return values;
        }

        double[] gaps = Read<double>(isPresent: true, rows.ReadTimes);
        for (int row = count - 1; row >= 0; row--) gaps[row] -= row == 0 ? outline.First : gaps[row - 1];
        return new(
            gaps,
            Read<int>(outline.LargestSize is not null, rows.ReadSizes),
            Read<double>(outline.Services is not null, rows.ReadServices),
            Read<int>(outline.HasClasses, rows.ReadClasses));
    }

    /// <summary>What a row asks of a server: its service time or its size, or else 1.</summary>
    [MethodImpl(AggressiveInlining)]
    public double WorkOf(int row) => Services.Length > 0 ? Services[row] : Sizes.Length > 0 ? Sizes[row] : 1;

    public double[] Works() => [.. Enumerable.Range(0, Count).Select(WorkOf)];

    /// <summary>Some of its rows, with other gaps.</summary>
    public TraceSample Pick(int[] rows, double[] gaps)
    {
        T[] From<T>(T[] values) => values is [] ? [] : Array.ConvertAll(rows, row => values[row]);
        return new(gaps, From(Sizes), From(Services), From(Classes));
    }
}
