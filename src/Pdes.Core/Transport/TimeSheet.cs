using System.Diagnostics;

namespace Pdes.Transport;

/// <summary>What a rank's thread has spent its time on besides events, in ticks of <see cref="Stopwatch"/>.</summary>
struct TimeSheet
{
    /// <summary>The running totals of this thread, all but <see cref="Elapsed"/>.</summary>
    [ThreadStatic]
    public static TimeSheet OfThread;

    /// <summary>All of its time.</summary>
    public long Elapsed;
    public long Waiting;
    public long Messages;

    /// <summary>Work that a sequential run would not have had to do.</summary>
    public long Extra;

    /// <summary>Only the difference of two of these means anything.</summary>
    public static TimeSheet Now => OfThread with { Elapsed = Stopwatch.GetTimestamp() };

    public readonly long Busy => Math.Max(0, Elapsed - Waiting);

    public readonly long OnEvents => Math.Max(0, Busy - Messages - Extra);

    public static TimeSheet operator -(TimeSheet later, TimeSheet earlier) => new()
    {
        Elapsed = later.Elapsed - earlier.Elapsed,
        Waiting = later.Waiting - earlier.Waiting,
        Messages = later.Messages - earlier.Messages,
        Extra = later.Extra - earlier.Extra,
    };

    public static double SecondsIn(long ticks) => (double)ticks / Stopwatch.Frequency;

    public static long NanosecondsIn(long ticks) => (long)(1e9 * SecondsIn(ticks));

    /// <summary>Enters all the time since a reading as extra work, whatever it was spent on.</summary>
    public static void CountAsExtraSince(TimeSheet then) =>
        OfThread = then with { Extra = then.Extra + Stopwatch.GetTimestamp() - then.Elapsed };
}

/// <summary>Times one in every few calls of something that is too brief and too frequent to time each.</summary>
struct SpotTimer
{
    // A prime, so that it does not fall in step with a pattern of calls.
    const int CallsPerReading = 13;

    int callsLeft;
    long began;

    [MethodImpl(AggressiveInlining)]
    public void Start()
    {
        callsLeft = callsLeft == 0 ? CallsPerReading - 1 : callsLeft - 1;
        if (callsLeft == 0) began = Stopwatch.GetTimestamp();
    }

    /// <summary>Adds to a total of <see cref="TimeSheet"/>, which is then right on average.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly void StopAndAddTo(ref long total)
    {
        if (callsLeft == 0) total += CallsPerReading * (Stopwatch.GetTimestamp() - began);
    }
}
