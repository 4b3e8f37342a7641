namespace Pdes.Hosting.Studies.Size;

/// <summary>
/// Finds the least whole value that meets a goal, given that all larger ones do. It brackets the answer and then
/// narrows the bracket, along the line through the logarithms of two estimates where there is one.
/// </summary>
sealed class Search(Goal goal, AttemptMaker run)
{
    const long LeastReach = 1_000_000, ReachFactor = 1000;
    const int MostGrowth = 4;

    // Above an answer that is in doubt, such as that of an overloaded station, a sure one is sought this far away.
    static readonly int[] StepsToSureAnswer = [1, 4, 16, 64, 256, 1024, 4096];

    readonly SortedList<long, Attempt> attempts = [];
    long reach;

    /// <summary>By value.</summary>
    public IList<Attempt> Attempts => attempts.Values;

    /// <summary>Null if no value meets the goal.</summary>
    public Attempt? Find(long start)
    {
        reach = Math.Max(LeastReach, ReachFactor * start);
        Try(start);
        Attempt? least = Narrow(attempt => attempt.Outcome is Outcome.Met or Outcome.Doubtful);
        if (least is not { Outcome: Outcome.Doubtful, SawLittle: false, Estimate.Doubt: not Doubt.InfiniteVariance })
            return least;

        // Sure values lie between those that have not settled and those that see too little.
        static bool HasSettled(Attempt attempt) => attempt.Outcome == Outcome.Met || attempt.SawLittle;
        bool settles = StepsToSureAnswer.Select(step => Try(least.Value + step))
            .TakeWhile(attempt => attempt.Outcome != Outcome.Invalid)
            .Any(HasSettled);
        return settles && Narrow(HasSettled) is { Outcome: Outcome.Met } sure ? sure : least;
    }

    Attempt Try(long value)
    {
        if (!attempts.ContainsKey(value)) attempts[value] = run(value, mayEndEarly: true);
        return attempts[value];
    }

    Attempt? Narrow(Func<Attempt, bool> isEnough)
    {
        var widths = new List<long>();
        while (true)
        {
            Attempt? above = Attempts.FirstOrDefault(isEnough);
            Attempt? below = Attempts.LastOrDefault(attempt => attempt.Value < above?.Value);
            if (above is null)
            {
                if (NextWithoutAnswer() is not { } next) return null;
                Try(next);
            }
            else if (below is null)
            {
                if (above.Value == 0) return above;
                Try(NextBelow(above));
            }
            else if (above.Value - below.Value > 1)
            {
                widths.Add(above.Value - below.Value);
                bool isSlow = widths is [.., var earlier, _, var now] && now > earlier / 2;
                Try(NextBetween(below, above, isSlow));
            }
            else if (below.IsHasty)
            {
                attempts[below.Value] = run(below.Value, mayEndEarly: false);
            }
            else
            {
                return above;
            }
        }
    }

    /// <summary>Upwards while there is hope, and then the bottom, in case it is small values that do better.</summary>
    long? NextWithoutAnswer()
    {
        Attempt[] valid = [.. Attempts.Where(attempt => attempt.Outcome != Outcome.Invalid)];
        long highest = valid[^1].Value;
        long ceiling = Attempts.FirstOrDefault(attempt => attempt.Value > highest)?.Value ?? reach + 1;
        bool worsens = valid is [.., var first, var second, var third]
            && goal.IsWorse(second.Estimate, first.Estimate) && goal.IsWorse(third.Estimate, second.Estimate);
        if (worsens || highest + 1 >= ceiling) return attempts.ContainsKey(1) ? null : 1;

        long next = NextAbove(valid);
        if (next < ceiling) return next;
        return ceiling > reach ? reach : (highest + ceiling) / 2;
    }

    long NextAbove(Attempt[] valid)
    {
        long highest = valid[^1].Value;
        if (valid is not [.., var before, var last] || Crossing(before, last) is not { } crossing)
            return Math.Max(1, 2 * highest);
        if (crossing <= highest) return MostGrowth * highest;

        // A curve that flattens would be crept along, so each step is at least half the last.
        long least = highest + Math.Max(1, (highest - before.Value) / 2);
        return (long)Math.Max(least, Math.Min(Math.Ceiling(crossing), MostGrowth * highest));
    }

    long NextBelow(Attempt lowest)
    {
        if (Attempts is not [_, var second, ..] || Crossing(lowest, second) is not { } crossing)
            return lowest.Value / 2;
        long most = lowest.Value - Math.Max(1, (second.Value - lowest.Value) / 2);
        if (crossing >= lowest.Value || most < lowest.Value / MostGrowth) return lowest.Value / 2;
        return (long)Math.Clamp(crossing, lowest.Value / MostGrowth, most);
    }

    long NextBetween(Attempt below, Attempt above, bool isSlow)
    {
        double middle = (below.Value + above.Value) / 2.0;
        double next = isSlow ? middle : Crossing(below, above) ?? middle;
        return (long)Math.Clamp(Math.Round(next), below.Value + 1, above.Value - 1);
    }

    /// <summary>Where the line through two attempts meets the bound, on a logarithmic scale.</summary>
    double? Crossing(Attempt one, Attempt other)
    {
        double share = Distance(one) / (Distance(one) - Distance(other));
        return double.IsFinite(share) ? one.Value + share * (other.Value - one.Value) : null;
    }

    // PortableMath, so that every host tries the same values.
    double Distance(Attempt attempt) =>
        goal.CautiousEnd(attempt.Estimate) / goal.Bound.Value is > 0 and < 1e300 and var ratio
            ? Randomness.PortableMath.Log(ratio)
            : double.NaN;
}
