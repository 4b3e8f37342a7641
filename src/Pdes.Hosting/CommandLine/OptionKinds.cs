using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace Pdes.Hosting.CommandLine;

/// <summary>Makes options that check their own value, and reads those values.</summary>
static class OptionKinds
{
    public static Option<string> Choice<T>(string name, string description) where T : struct, Enum =>
        Choice(name, description, Array.ConvertAll(typeof(T).GetEnumNames(), Names.Kebab));

    public static Option<string> Choice(string name, string description, string[] known) => Checked(
        new(name) { HelpName = "NAME", Description = $"{description} One of: {string.Join(", ", known)}." },
        fits: typed => known.Contains(typed, StringComparer.OrdinalIgnoreCase),
        problem: typed => $"Unknown {name[2..]} '{typed}'. {Spelling.Suggest(typed, known)}");

    public static Option<string> Time(string name, string description) => Checked(
        new(name) { HelpName = "T", Description = description },
        fits: typed => Units.NumberOrSeconds(typed) is > 0 and <= double.MaxValue,
        problem: typed => $"{name} must be a time above 0, but is '{typed}'.");

    public static Option<string> Seconds(string name, string description) =>
        Number(name, "SECONDS", description, seconds => seconds > 0, "a number of seconds above 0");

    public static Option<string> Whole(string name, string helpName, string description, int most) => Number(
        name,
        helpName,
        description,
        fits: count => count >= 1 && count <= most && double.IsInteger(count),
        expected: $"a whole number from 1 to {most}");

    public static Option<string> Number(
        string name, string helpName, string description, Func<double, bool> fits, string expected) => Checked(
        new(name) { HelpName = helpName, Description = description },
        fits: typed => double.TryParse(typed, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value)
            && fits(value),
        problem: typed => $"{name} must be {expected}, but is '{typed}'.");

    public static bool Has(this ParseResult parsed, Option<string> option) => parsed.GetValue(option) is not null;

    public static T? ChoiceOf<T>(this ParseResult parsed, Option<string> choice) where T : struct, Enum
    {
        string? member = parsed.GetValue(choice)?.Replace("-", "", StringComparison.Ordinal);
        return member is null ? null : Enum.Parse<T>(member, ignoreCase: true);
    }

    public static double? NumberOf(this ParseResult parsed, Option<string> number) =>
        parsed.GetValue(number) is { } text ? double.Parse(text, CultureInfo.InvariantCulture) : null;

    static Option<string> Checked(Option<string> option, Func<string, bool> fits, Func<string, string> problem)
    {
        option.Validators.Add(result =>
        {
            foreach (Token token in result.Tokens)
                if (!fits(token.Value)) result.AddError(problem(token.Value));
        });
        return option;
    }
}
