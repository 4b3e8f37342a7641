using System.CommandLine;

namespace Pdes.Hosting.CommandLine;

/// <summary><c>--at-most</c>, <c>--at-least</c> and <c>--every-period</c>.</summary>
sealed class GoalFlags
{
    readonly Option<string[]> atMost = Flag(isUpper: true, "A goal: the top of the interval is at most VALUE.");
    readonly Option<string[]> atLeast = Flag(isUpper: false, "A goal: the bottom of the interval is at least VALUE.");

    readonly Option<bool> everyPeriod =
        new("--every-period") { Description = "A goal on a measure that has periods must hold in each." };

    public Option[] All => [atMost, atLeast, everyPeriod];

    /// <param name="neededBy">The command, if it cannot do without a goal.</param>
    /// <exception cref="BadInputException">One is badly written, or missing.</exception>
    public Goals Of(ParseResult parsed, string? neededBy = null)
    {
        Goal[] all = [.. Given(atMost).Concat(Given(atLeast)).Distinct()];
        bool inEveryPeriod = parsed.GetValue(everyPeriod);
        neededBy ??= inEveryPeriod ? everyPeriod.Name : null;
        if (all is not [] || neededBy is null) return new(all, inEveryPeriod);
        throw new BadInputException(
            $"{neededBy} needs one goal or more, such as --at-most loss_probability=1e-9, or one with --at-least.");

        IEnumerable<Goal> Given(Option<string[]> option) =>
            (parsed.GetValue(option) ?? []).Select(text => Checked(text, isUpper: option == atMost));
    }

    static Option<string[]> Flag(bool isUpper, string description) =>
        new(Goal.OptionFor(isUpper)) { HelpName = "METRIC=VALUE", Description = $"{description} Repeatable." };

    static Goal Checked(string text, bool isUpper)
    {
        string option = Goal.OptionFor(isUpper);
        Goal goal = Goal.Parse(text, isUpper) ?? throw new BadInputException(
            $"{option}: '{text}' is not METRIC=VALUE, with a number, a time or a percentage.");
        if (!SuitsMetric(text[(text.IndexOf('=', StringComparison.Ordinal) + 1)..].Trim(), goal.Metric))
            throw new BadInputException($"{option}: in '{text}', the unit is not one that {goal.Metric} can have.");
        if (goal is not { IsOnChance: true, Bound.Value: < 0 or > 1 }) return goal;
        throw new BadInputException($"{option}: a probability lies between 0 and 1. A percentage needs its % sign.");
    }

    /// <summary>As far as the metric's name tells.</summary>
    static bool SuitsMetric(string value, string metric)
    {
        bool isTime = Units.Seconds(value) is not null;
        bool isBytes = DataUnits.Parse(value, Quantity.Bytes) is not null;
        bool isBitRate = DataUnits.Parse(value, Quantity.BitRate) is not null;
        if (NameRules.IsBitRate(metric)) return !isTime && !isBytes;
        if (NameRules.IsPercentage(metric)) return !isTime && !isBytes && !isBitRate;
        return NameRules.IsGain(metric) != false || !(isBytes || isBitRate);
    }
}
