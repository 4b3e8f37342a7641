namespace Pdes.Data.Traces;

/// <summary>The steps of a log's local times in one direction, among which the end of summer time may hide.</summary>
sealed class ClockSteps
{
    const int Hour = ClockText.Hour, ShortestStep = Hour / 6;

    long atNight, others;
    long firstAtNight;
    decimal? beforeLastStep;

    public long Count { get; private set; }

    /// <summary>
    /// The line of the first step that a change of the clocks would explain. Null if there is none, or if the log has
    /// as many such steps at other times, and so is only out of order.
    /// </summary>
    public long? FirstAtChange => atNight > 0 && others <= atNight ? firstAtNight : null;

    /// <summary>Countries change their clocks on different days of the week, but all at night.</summary>
    public void Add(decimal from, decimal to, long line)
    {
        Count++;
        decimal length = Math.Abs(to - from);
        if (length <= ShortestStep) return;
        double seconds = (double)Math.Clamp(Math.Min(from, to), int.MinValue * 10m, int.MaxValue * 100m);
        DateTime moment = DateTime.UnixEpoch.AddSeconds(seconds);
        if (length > Hour || moment is not { Hour: < 4 or 23, Month: (>= 2 and <= 4) or (>= 9 and <= 11) })
        {
            others++;
            return;
        }

        if (atNight == 0) firstAtNight = line;
        atNight++;
        beforeLastStep = from;
    }

    /// <summary>
    /// Takes back the last step if the very next row goes on from before it, as that was one late row.
    /// </summary>
    public void See(decimal time)
    {
        if (time >= beforeLastStep && time < beforeLastStep + ShortestStep) atNight--;
        beforeLastStep = null;
    }
}
