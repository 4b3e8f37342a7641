using System.CommandLine;
using Pdes.Hosting.Sizing;

namespace Pdes.Hosting.CommandLine;

/// <summary>The goal of <c>size</c>.</summary>
sealed class GoalFlags
{
    public Option<string> AtMost { get; } = Flag(isUpper: true, "The goal: the top of the interval is at most VALUE.");

    public Option<string> AtLeast { get; } = Flag(isUpper: false, "The goal: its bottom is at least VALUE.");

    public string? Problem(ParseResult parsed)
    {
        if (parsed.Has(AtMost) == parsed.Has(AtLeast))
            return "size needs one goal, such as --at-most loss_probability=1e-9, or one with --at-least.";
        if (Of(parsed) is { IsOnChance: true, Bound.Value: < 0 or > 1 } goal)
            return $"{goal.Option}: a probability lies between 0 and 1. A percentage needs its % sign.";
        if (Of(parsed) is not null) return null;
        Option<string> given = parsed.Has(AtMost) ? AtMost : AtLeast;
        return $"{given.Name}: '{parsed.GetValue(given)}' is not METRIC=VALUE, with a number, a time or a percentage.";
    }

    public Goal? Of(ParseResult parsed) => parsed.GetValue(AtMost) is { } most
        ? Goal.Parse(most, isUpper: true)
        : Goal.Parse(parsed.GetRequiredValue(AtLeast), isUpper: false);

    static Option<string> Flag(bool isUpper, string description) =>
        new(Goal.OptionFor(isUpper)) { HelpName = "METRIC=VALUE", Description = description };
}
