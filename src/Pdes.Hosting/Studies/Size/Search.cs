namespace Pdes.Hosting.Studies.Size;

/// <summary>
/// Finds the whole value at which a goal begins or ceases to be met. It brackets the answer and then narrows the
/// bracket, along the line through the logarithms of two estimates where there is one.
/// </summary>
abstract class Search(Goal goal, AttemptMaker run)
{
    const long LeastReach = 1_000_000, ReachFactor = 1000;
    const int MostGrowth = 4;

    readonly SortedList<long, Attempt> attempts = [];

    /// <summary>By value.</summary>
    public IList<Attempt> Attempts => attempts.Values;

    protected Goal Goal => goal;

    /// <summary>No greater value is tried.</summary>
    protected long Reach { get; private set; }

    /// <summary>Null if no value meets the goal.</summary>
    public Attempt? Find(long start)
    {
        Reach = Math.Max(LeastReach, ReachFactor * start);
        Try(start);
        return Find();
    }

    protected abstract Attempt? Find();

    protected bool HasTried(long value) => attempts.ContainsKey(value);

    protected Attempt Try(long value)
    {
        if (!HasTried(value)) attempts[value] = run(value, mayEndEarly: true);
        return attempts[value];
    }

    protected void TryInFull(long value) => attempts[value] = run(value, mayEndEarly: false);

    /// <param name="widths">Of the brackets so far. One that shrinks slowly is halved.</param>
    protected void TryBetween(Attempt below, Attempt above, List<long> widths)
    {
        widths.Add(above.Value - below.Value);
        bool isSlow = widths is [.., var earlier, _, var now] && now > earlier / 2;
        Try(NextBetween(below, above, isSlow));
    }

    protected long NextAbove(Attempt[] valid)
    {
        long highest = valid[^1].Value;
        if (valid is not [.., var before, var last] || Crossing(before, last) is not { } crossing)
            return Math.Max(1, 2 * highest);
        if (crossing <= highest) return MostGrowth * highest;

        // A curve that flattens would be crept along, so each step is at least half the last.
        long least = highest + Math.Max(1, (highest - before.Value) / 2);
        return (long)Math.Max(least, Math.Min(Math.Ceiling(crossing), MostGrowth * highest));
    }

    protected long NextBelow(Attempt lowest)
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
