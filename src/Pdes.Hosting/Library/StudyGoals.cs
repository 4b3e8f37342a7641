using System.Collections.Immutable;
using System.Globalization;

namespace Pdes.Hosting;

/// <summary>
/// What a design must achieve. It never changes: each method returns a new one. Times are plain numbers.
/// </summary>
public sealed class StudyGoals
{
    readonly ImmutableList<Goal> all;
    readonly bool inEveryPeriod;

    /// <summary>None yet.</summary>
    public StudyGoals() : this([], inEveryPeriod: false)
    {
    }

    StudyGoals(ImmutableList<Goal> all, bool inEveryPeriod) => (this.all, this.inEveryPeriod) = (all, inEveryPeriod);

    public StudyGoals AtMost(string metric, double value) => With(metric, new(value, IsUpper: true));

    public StudyGoals AtLeast(string metric, double value) => With(metric, new(value, IsUpper: false));

    /// <summary>Those on a measure that has periods must hold in each.</summary>
    public StudyGoals InEveryPeriod() => new(all, inEveryPeriod: true);

    public override string ToString() => string.Join(' ', all.Select(goal => string.Create(
        CultureInfo.InvariantCulture, $"{goal.Option} {goal.Metric}={goal.Bound.Value}")))
        + (inEveryPeriod ? " --every-period" : "");

    internal Goals Checked() => all.IsEmpty
        ? throw new BadInputException("A study needs one goal or more. Add one with AtMost or AtLeast.")
        : new([.. all.Distinct()], inEveryPeriod);

    StudyGoals With(string metric, Bound bound)
    {
        ArgumentNullException.ThrowIfNull(metric);
        if (!double.IsFinite(bound.Value))
            throw new ArgumentException($"The goal on {metric} must be a finite number.");
        return new(all.Add(new(metric, bound)), inEveryPeriod);
    }
}
