using System.Collections.Immutable;
using System.Globalization;

namespace Pdes.Hosting;

/// <summary>
/// A scenario to run, with the keys that code has set. It never changes: <c>With</c> returns a new one. A key is
/// written as for <c>--set</c>, so a dotted one reaches into tables.
/// </summary>
public sealed class ScenarioSource
{
    const string TextName = "scenario";

    // Either a name or a text.
    readonly string? name, toml;
    readonly string folder;
    readonly ImmutableList<string> overrides;

    ScenarioSource(string? name, string? toml, string folder, ImmutableList<string> overrides)
    {
        this.name = name;
        this.toml = toml;
        this.folder = folder;
        this.overrides = overrides;
    }

    internal ScenarioRequest Request =>
        new(name ?? TextName, overrides) { IsFromCode = true, Text = toml is null ? null : (toml, folder) };

    /// <summary>The same as <see cref="Named"/>.</summary>
    public static implicit operator ScenarioSource(string fileOrExample) => Named(fileOrExample);

    /// <summary>A file, or else an example of that name.</summary>
    public static ScenarioSource Named(string fileOrExample)
    {
        ArgumentNullException.ThrowIfNull(fileOrExample);
        return new(fileOrExample, toml: null, folder: "", []);
    }

    /// <param name="folder">What the paths of its data files start from. By default, the current folder.</param>
    public static ScenarioSource FromToml(string text, string folder = "")
    {
        ArgumentNullException.ThrowIfNull(text);
        ArgumentNullException.ThrowIfNull(folder);
        return new(name: null, text, folder, []);
    }

    /// <summary>A scenario with no key but <c>model</c> yet.</summary>
    public static ScenarioSource OfModel(string model) => FromToml("").With("model", model);

    public ScenarioSource With(string key, long value) => Set(key, value.ToString(CultureInfo.InvariantCulture));

    public ScenarioSource With(string key, double value) => Set(key, Literal(value));

    public ScenarioSource With(string key, bool value) => Set(key, value ? "true" : "false");

    /// <summary>Text, which stays text even if it looks like a number.</summary>
    public ScenarioSource With(string key, string value) => Set(key, $"\"{string.Concat(value.Select(Escaped))}\"");

    /// <summary>A time with a unit, for a scenario whose plain numbers are seconds.</summary>
    public ScenarioSource With(string key, TimeSpan value)
    {
        decimal seconds = (decimal)value.Ticks / TimeSpan.TicksPerSecond;
        return With(key, seconds.ToString(CultureInfo.InvariantCulture) + "s");
    }

    public ScenarioSource With(string key, IEnumerable<double> values) =>
        Set(key, $"[{string.Join(", ", values.Select(Literal))}]");

    /// <summary>
    /// Makes the key a list of empty tables, like <c>[[key]]</c>. Then <c>key.0.name</c> is a key of the first, and
    /// <c>key.name</c> one of each.
    /// </summary>
    public ScenarioSource WithTables(string key, int count) =>
        Set(key, $"[{string.Join(", ", Enumerable.Repeat("{}", count))}]");

    /// <summary>Its name or text, and then a line for each key that was set.</summary>
    public override string ToString() => string.Join('\n', [name ?? toml, .. overrides]);

    /// <summary>On this rank alone.</summary>
    internal LoadedScenario Read(ScenarioLoader loader) => loader.Read(Request);

    /// <summary>The same, but one from text or code need have no end.</summary>
    internal LoadedScenario ReadOpenEnded(ScenarioLoader loader)
    {
        if (toml is null) return Read(loader);
        TableNode written = TomlTree.Parse(toml, TextName);
        foreach (string assignment in overrides) Overrides.Apply(written, assignment, option: null);
        if (Find("end") is not null || Find("end_arrivals") is not null) return Read(loader);

        ScenarioSource ticking = Find("tick") is null ? With("tick", 1) : this;
        double? tick = Find("tick") switch
        {
            NumberNode number => number.Value,
            TextNode text => Units.Seconds(text.Value),
            _ => null,
        };
        return ticking.With("end", (tick > 0 ? tick.Value : 1) * (TimeScale.MaxTicks / 2)).Read(loader);

        Node? Find(string key) => Overrides.Find(written, key);
    }

    static string Literal(double value) => value switch
    {
        double.NaN => "nan",
        double.PositiveInfinity => "inf",
        double.NegativeInfinity => "-inf",

        // Without a point or an exponent it would have to fit a long.
        >= 1e15 or <= -1e15 => value.ToString("e16", CultureInfo.InvariantCulture),
        _ => value.ToString("R", CultureInfo.InvariantCulture),
    };

    static string Escaped(char letter) => letter switch
    {
        '"' or '\\' => $"\\{letter}",
        _ when char.IsControl(letter) => $"\\u{(int)letter:X4}",
        _ => letter.ToString(),
    };

    ScenarioSource Set(string key, string literal)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(key);
        if (key.Contains('=', StringComparison.Ordinal))
            throw new ArgumentException($"The key '{key}' must not hold '='.", nameof(key));
        return new(name, toml, folder, overrides.Add($"{key}={literal}"));
    }
}
