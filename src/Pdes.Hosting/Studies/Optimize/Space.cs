namespace Pdes.Hosting.Studies.Optimize;

/// <summary>A value for each choice.</summary>
sealed record Design(long[] Values, decimal Cost)
{
    public bool Equals(Design? other) => other is not null && Values.AsSpan().SequenceEqual(other.Values);

    public override int GetHashCode() => Values.Aggregate(0, HashCode.Combine);
}

/// <summary>All designs that the choices allow.</summary>
sealed class Space(Choice[] choices)
{
    const int MostChoices = 200;

    public Choice[] Choices => choices;

    public Design Richest => At(choices.Select(choice => choice.Richest));

    public Design Poorest => At(choices.Select(choice => choice.Poorest));

    public Design Middle => At(choices.Select(choice => (choice.Low + choice.High) / 2));

    /// <exception cref="BadInputException">With a message for the user.</exception>
    public static Space Parse(string[] written)
    {
        Choice[] choices = Array.ConvertAll(written, Choice.Parse);
        if (choices.Length is 0 or > MostChoices)
            throw new BadInputException($"--choose takes 1 to {MostChoices} keys.");
        foreach ((string key, int times) in choices.CountBy(choice => choice.Key, StringComparer.OrdinalIgnoreCase))
            if (times > 1) throw new BadInputException($"--choose names {key} twice.");
        return new(choices);
    }

    /// <summary>The nearest design to these values.</summary>
    public Design At(IEnumerable<long> values)
    {
        long[] held = [.. values.Zip(choices, (value, choice) => Math.Clamp(value, choice.Low, choice.High))];
        return new(held, held.Zip(choices, (value, choice) => value * choice.Cost).Sum());
    }

    /// <param name="units">Towards the richer end.</param>
    public Design Moved(Design design, int key, long units) =>
        At(design.Values.Select((value, index) => index == key ? value + choices[key].Up * units : value));

    public IEnumerable<string> Assignments(Design design) =>
        choices.Zip(design.Values, (choice, value) => $"{choice.Key}={value}");

    /// <summary>All designs that cost less than this; null if there are more than the most.</summary>
    public Design[]? CheaperThan(decimal cost, int most)
    {
        // Each is reached from the poorest by raising the keys in their order.
        List<Design> found = Poorest.Cost < cost ? [Poorest] : [];
        for (int key = 0; key < choices.Length; key++)
        {
            foreach (Design start in found.ToArray())
            {
                for (long units = 1; units <= choices[key].High - choices[key].Low; units++)
                {
                    Design next = Moved(start, key, units);
                    if (next.Cost >= cost) break;
                    if (found.Count == most) return null;
                    found.Add(next);
                }
            }
        }

        return [.. found];
    }
}
