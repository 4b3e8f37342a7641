namespace Pdes.Schedules;

/// <summary>Reads the steps of what changes with the time of day.</summary>
static class CycleKeys
{
    const int MostSteps = 1_000_000;

    // Of a step, so that a decimal holds its end.
    const double Shortest = 1e-20, Longest = 1e20;

    static readonly string OutOfRange = $"must be from {Shortest} to {Longest}";

    public static Cycle Read(ScenarioKeys table, string values, int steps)
    {
        if (steps > MostSteps) table.Reject("every", $"at most {MostSteps} steps are allowed, but there are {steps}");
        if (!table.Has("until")) return ReadEven(table, steps);
        if (table.Has("every")) table.Reject("every", "give either 'every' or 'until', not both");
        double[] ends = table.Times("until");
        if (!table.IsRefused(values) && ends.Length != steps)
            table.Reject("until", $"must have an end for each of the {steps} steps");
        double before = 0;
        foreach (double end in ends)
        {
            if (end <= before) table.Reject("until", "must be above 0, and rise");
            else if (!IsInRange(end)) table.Reject("until", OutOfRange);
            else table.Define("until", Distribution.Constant((double)((decimal)end - (decimal)before)));
            before = Math.Min(end, Longest);
        }

        IEnumerable<double> rising = ends.Where(IsInRange).Distinct().Order();
        return rising.Count() == steps ? new([.. rising.Select(end => (decimal)end)]) : Even(1, steps);
    }

    static bool IsInRange(double time) => time is >= Shortest and <= Longest;

    /// <summary>A step counts as a duration, so that the tick has its digits.</summary>
    static Cycle ReadEven(ScenarioKeys table, int steps)
    {
        double every = table.PositiveTime("every");
        if (!IsInRange(every)) table.Reject("every", OutOfRange);
        table.Define("every", Distribution.Constant(every));
        return Even((decimal)Math.Clamp(every, Shortest, Longest), steps);
    }

    static Cycle Even(decimal every, int steps) => new([.. Enumerable.Range(1, steps).Select(step => every * step)]);
}
