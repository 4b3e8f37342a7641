using System.Diagnostics;

namespace Pdes.Contract;

/// <summary>The wall time after which ranks should meet, to show progress and to notice a request to stop.</summary>
readonly struct Slice
{
    readonly long deadline;

    Slice(long deadline) => this.deadline = deadline;

    public bool HasTimeLeft => Stopwatch.GetTimestamp() < deadline;

    public static Slice Begin() => new(Stopwatch.GetTimestamp() + Stopwatch.Frequency / 10);
}
