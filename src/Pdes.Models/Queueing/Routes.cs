namespace Pdes.Models.Queueing;

/// <summary>Where a job goes next. What the chances leave over leaves the network.</summary>
sealed class Routes
{
    public const int Out = -1;

    /// <summary>How far from 1 a sum of chances may be and still count as 1.</summary>
    public const double Slack = 1e-6;

    readonly double[] cumulative;

    /// <param name="keepsCopy">Whether copy n of a station sends to copy n of the next, rather than to any.</param>
    public Routes((Station To, double Chance)[] choices, bool keepsCopy = false)
    {
        Choices = choices;
        KeepsCopy = keepsCopy;
        cumulative = new double[choices.Length];
        double sum = 0;
        for (int choice = 0; choice < choices.Length; choice++)
        {
            sum += choices[choice].Chance;
            cumulative[choice] = sum;
        }

        // Thirds written to twelve digits must not leak jobs from a closed network.
        if (sum > 1 - Slack) cumulative[^1] = 1;
    }

    public static Routes Leave { get; } = new([]);

    public (Station To, double Chance)[] Choices { get; }

    public bool KeepsCopy { get; }

    public double ChanceOfLeaving => cumulative.Length == 0 ? 1 : 1 - cumulative[^1];

    /// <summary>The LP that the job goes to, or <see cref="Out"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public int Pick(int copy, ref RandomStream random)
    {
        if (PickStation(ref random) is not { } to) return Out;
        if (KeepsCopy) return to.FirstProcess + copy;
        return to.FirstProcess + (to.Copies == 1 ? 0 : random.Next(to.Copies));
    }

    /// <summary>Null if the job leaves.</summary>
    [MethodImpl(AggressiveInlining)]
    public Station? PickStation(ref RandomStream random)
    {
        int choice = cumulative is [] or [1] ? 0 : IndexOf(random.NextDouble());
        return choice == Choices.Length ? null : Choices[choice].To;
    }

    [MethodImpl(AggressiveInlining)]
    int IndexOf(double draw)
    {
        if (cumulative.Length > 8)
        {
            int found = cumulative.AsSpan().BinarySearch(draw);
            return found >= 0 ? found + 1 : ~found;
        }

        // Counting has no branch to mispredict.
        int passed = 0;
        foreach (double bound in cumulative) passed += draw >= bound ? 1 : 0;
        return passed;
    }
}
