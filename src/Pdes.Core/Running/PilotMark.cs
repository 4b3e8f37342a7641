namespace Pdes.Running;

/// <summary>How a pilot run chose a warm-up, or how far it has come.</summary>
/// <param name="Length">In ticks, before it was cut to <paramref name="End"/>.</param>
/// <param name="End">The scenario's, when the pilot began.</param>
sealed record PilotMark(double Length, long End)
{
    /// <summary>The level at each sample so far; null once the pilot is over.</summary>
    public double[]? Levels { get; init; }

    public bool IsOver => Levels is null;

    public bool HasSettled { get; init; }

    /// <summary>What to tell the user of a run to <paramref name="end"/>.</summary>
    public IEnumerable<string> Notes(long end)
    {
        if (!IsOver)
        {
            yield return "The run was stopped in the pilot that chooses its warm-up, so next to nothing was measured.";
            yield break;
        }

        if (!HasSettled)
        {
            yield return "The model had not settled in the pilot run, so no warm-up is long enough. "
                + "It may be overloaded, or need a longer run.";
        }

        if (end != End && Length >= Math.Min(end, End))
        {
            yield return "The warm-up was chosen for the end that this run had before it was resumed. "
                + "A new run to this end may choose another, and so give another answer.";
        }
    }
}
