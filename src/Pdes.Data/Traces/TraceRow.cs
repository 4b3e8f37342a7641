namespace Pdes.Data.Traces;

/// <summary>One arrival. Those at one time keep the order of their lines.</summary>
/// <param name="Label">Among the labels of all rows, in the order of the file.</param>
readonly record struct TraceRow(decimal Time, long Line, int Size, int Label, double Service) : IComparable<TraceRow>
{
    [MethodImpl(AggressiveInlining)]
    public int CompareTo(TraceRow other)
    {
        if (!Decimals.IsAtLeast(Time, other.Time)) return -1;
        return Decimals.IsAtLeast(other.Time, Time) ? Line.CompareTo(other.Line) : 1;
    }
}
