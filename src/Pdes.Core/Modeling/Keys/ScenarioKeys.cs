using System.Globalization;
using Pdes.Scenarios;

namespace Pdes.Modeling;

/// <summary>
/// One table of a scenario, for a model's constructor to read. A wrong or missing value is noted with its file
/// and line and a harmless one is returned, so the user gets all errors at once. A key that nothing asks for
/// is an error too. A key is required unless it is given a fallback.
/// </summary>
public sealed partial class ScenarioKeys
{
    // Each suggestion looks at every known name, and only the first errors are shown.
    const int MostSuggestions = 50;

    readonly TableNode written;
    readonly string path;
    readonly AskedKeys asked = new();
    readonly int errorsBefore;
    HashSet<string>? rejected;

    internal ScenarioKeys(TableNode written, string path, Reading reading)
    {
        (this.written, this.path, Reading) = (written, path, reading);
        errorsBefore = reading.Errors.Count;
        reading.Tables.Add(this);
    }

    /// <summary>What was read, with the fallbacks filled in.</summary>
    internal TableNode Resolved { get; } = new();

    internal Reading Reading { get; }

    internal bool HasErrors => rejected is not null;

    /// <summary>The keys as written, for a table whose keys are names.</summary>
    public IReadOnlyList<string> Written => written.Entries.Keys;

    /// <summary>
    /// Whether the scenario writes any time with a unit, so that its plain numbers are seconds. Ask in
    /// <see cref="Model.Prepare"/>, when all keys have been read.
    /// </summary>
    public bool HasUnits => Reading.FinestUnit is not null;

    /// <summary>
    /// What <see cref="Model.IsPaired"/> will say of a plain run, for a model that must know as it is made. Ask it of
    /// the top table.
    /// </summary>
    public bool PairsStreams => written.Entries.GetValueOrDefault(StudyKeys.Streams) is TextNode { Value: var text }
        && text.Trim().Equals(StudyKeys.Paired, StringComparison.OrdinalIgnoreCase);

    public bool Has(string key) => Find(key) is not null;

    /// <summary>Whether the key is written as exactly this text. If so, that counts as reading it.</summary>
    public bool Is(string key, string text)
    {
        if (Find(key) is not TextNode node || !node.Value.Equals(text, StringComparison.OrdinalIgnoreCase))
            return false;
        Take(key, null);
        return true;
    }

    public bool HasTable(string key) => Find(key) is TableNode;

    /// <summary>Whether the key is a table with that key in it. This does not count as reading either.</summary>
    public bool HasTable(string key, string holding) =>
        Find(key) is TableNode table && table.Entries.GetValueOrDefault(holding) is not null;

    /// <summary>A whole number in [<paramref name="min"/>, <paramref name="max"/>].</summary>
    public long Whole(string key, long min, long max, long? fallback = null)
    {
        Node? node = Take(key, fallback is { } given && !Has(key) ? new NumberNode(given) : null);
        if (node is NumberNode { Whole: { } whole } && whole >= min && whole <= max) return whole;
        Expected(key, node, $"a whole number {WholeRange(min, max)}");
        return fallback ?? min;
    }

    /// <summary>A finite number in [<paramref name="min"/>, <paramref name="max"/>].</summary>
    public double Number(string key, double min = 0, double max = double.MaxValue, double? fallback = null)
    {
        double? value = Finite(key, fallback, out Node? node);
        if (value >= min && value <= max) return value.Value;
        Expected(key, node, $"a number {Range(min, max)}");
        return fallback ?? min;
    }

    /// <summary>A finite number greater than <paramref name="bound"/>.</summary>
    public double NumberAbove(string key, double bound)
    {
        double? value = Finite(key, fallback: null, out Node? node);
        if (value > bound) return value.Value;
        Expected(key, node, string.Create(CultureInfo.InvariantCulture, $"a number above {bound}"));
        return bound + 1;
    }

    /// <summary>
    /// A time in [<paramref name="min"/>, <paramref name="max"/>]: a number, or text with a unit such as "2.83us".
    /// </summary>
    public double Time(string key, double min = 0, double max = double.MaxValue, double? fallback = null) =>
        Number(InSeconds(key), min, max, fallback);

    /// <summary>A time above 0.</summary>
    public double PositiveTime(string key) => NumberAbove(InSeconds(key), 0);

    public bool Flag(string key, bool fallback)
    {
        Node? node = Take(key, new FlagNode(fallback));
        if (node is FlagNode flag) return flag.Value;
        Expected(key, node, "true or false");
        return fallback;
    }

    public string Text(string key, string? fallback = null)
    {
        Node? node = Take(key, fallback is null ? null : new TextNode(fallback));
        if (node is TextNode text) return text.Value;
        Expected(key, node, "text in quotes");
        return fallback ?? "";
    }

    /// <summary>One text or a list of them.</summary>
    public string[] Texts(string key)
    {
        if (Find(key) is not ListNode { Items.Count: > 0 } list) return [Text(key)];
        Take(key, null);
        if (list.Items.Find(item => item is not TextNode) is { } wrong)
            Reject(key, $"must hold only texts in quotes, but holds {wrong}");
        return [.. list.Items.OfType<TextNode>().Select(text => text.Value)];
    }

    /// <summary>The same, but a whole number counts as its digits, as where nodes are named 0, 1, 2.</summary>
    public string[] Ids(string key)
    {
        Node? node = Take(key, null);
        Node?[] items = node is ListNode { Items.Count: > 0 } list ? [.. list.Items] : [node];
        string?[] ids = Array.ConvertAll(items, IdOf);
        int wrong = Array.IndexOf(ids, null);
        if (wrong < 0) return ids!;
        Expected(key, items[wrong], "a name in quotes, a whole number, or a list of those");
        return [];

        static string? IdOf(Node? item) =>
            item is NumberNode { Whole: not null } ? $"{item}" : (item as TextNode)?.Value;
    }

    /// <summary>As <see cref="Numbers"/>, but each may carry a unit, or be a time of day such as "08:30".</summary>
    public double[] Times(string key)
    {
        const double Latest = double.MaxValue;
        if (!HasTable(key)) return Numbers(InSeconds(key, takesClock: true), 0, Latest);
        return ListKeys.Read(this, key, (rows, name) => rows.Numbers(name, CellKind.Time, 0, Latest, null), 0);
    }

    /// <summary>The index of the text in <paramref name="choices"/>.</summary>
    public int Choice(string key, IReadOnlyList<string> choices, int? fallback = null)
    {
        string text = Text(key, fallback is { } index ? choices[index] : null);
        for (int choice = 0; choice < choices.Count; choice++)
            if (choices[choice].Equals(text.Trim(), StringComparison.OrdinalIgnoreCase)) return choice;
        RejectName(key, text, "value", choices);
        return fallback ?? 0;
    }

    /// <summary>
    /// One number, a list of them or <c>{ file = "...", column = "..." }</c>, each in
    /// [<paramref name="min"/>, <paramref name="max"/>].
    /// </summary>
    public double[] Numbers(string key, double min, double max)
    {
        if (HasTable(key))
            return ListKeys.Read(this, key, (rows, name) => rows.Numbers(name, CellKind.Number, min, max, null), min);
        if (Find(key) is not ListNode { Items.Count: > 0 } list) return [Number(key, min, max)];
        Take(key, null);
        Node? wrong = list.Items.Find(item => !Fits(item));
        if (wrong is null) return [.. list.Items.Select(item => ((NumberNode)item).Value)];
        Reject(key, $"must hold only numbers {Range(min, max)}, but holds {wrong}");
        return [min];

        bool Fits(Node item) => item is NumberNode { Value: var value } && value >= min && value <= max;
    }

    /// <summary>The same for whole numbers.</summary>
    public long[] Wholes(string key, long min, long max) =>
        Array.ConvertAll(ReadWholes(key, word: null, min, max), whole => whole!.Value);

    /// <summary>As <see cref="Wholes"/>, but any may be a word such as "unlimited", which gives null.</summary>
    public long?[] WholesOr(string key, string word, long min, long max) =>
        Is(key, word) ? [null] : ReadWholes(key, word, min, max);

    /// <summary>A number for a constant, or a table such as <c>{ dist = "exponential", mean = 2 }</c>.</summary>
    public Duration Duration(string key, double? fallback = null)
    {
        if (HasTable(key)) return Define(key, DistributionKeys.Read(Table(key)));
        double? constant = Finite(InSeconds(key), fallback, out Node? node);
        if (constant >= 0) return Define(key, Distribution.Constant(constant.Value));
        Expected(key, node, "a duration: a number of at least 0, or a table with 'dist'");
        return Define(key, Distribution.Constant(1));
    }

    /// <summary>A duration that the model works out itself. Errors about it point at <paramref name="key"/>.</summary>
    public Duration Define(string key, Distribution distribution)
    {
        var duration = new Duration(distribution);
        Reading.Durations.Add(new(duration, this, key));
        return duration;
    }

    /// <summary>The one or more tables written as <c>[[key]]</c>.</summary>
    public IReadOnlyList<ScenarioKeys> Tables(string key)
    {
        Node? node = Take(key, null);
        if (node is not ListNode { Items.Count: > 0 } list || !list.Items.TrueForAll(item => item is TableNode))
        {
            Expected(key, node, $"one or more [[{key}]] tables");
            return [];
        }

        ScenarioKeys[] tables = [.. list.Items.Select(KeysOf)];
        var resolved = new ListNode();
        resolved.Items.AddRange(tables.Select(table => table.Resolved));
        Resolved.Entries[key] = resolved;
        return tables;

        ScenarioKeys KeysOf(Node item, int index) => new((TableNode)item, $"{path}{key}[{index}].", Reading);
    }

    /// <summary>Notes an error about a key, unless it has one already.</summary>
    public void Reject(string key, string problem)
    {
        rejected ??= [];
        if (!rejected.Add(key)) return;
        Reading.Errors.Add(new((Find(key) ?? written).Origin, path + key, problem));
    }

    /// <summary>
    /// Whether the key, or one inside it, has an error. Its value is then a stand-in, which need not suit other keys.
    /// </summary>
    public bool IsRefused(string key) => Reading.Errors.Skip(errorsBefore)
        .Any(error => $"{error.Key}.".StartsWith($"{path}{key}.", StringComparison.OrdinalIgnoreCase));

    /// <summary>Notes that a key names something unknown, and suggests the nearest name that is known.</summary>
    /// <param name="kind">What the name should stand for, such as "station".</param>
    public void RejectName(string key, string name, string kind, IEnumerable<string> known)
    {
        string suggestion = Reading.Errors.Count < MostSuggestions ? Spelling.Suggest(name, known) : "";
        Reject(key, $"unknown {kind} '{name}'. {suggestion}");
    }

    /// <summary>
    /// Tells the user, before the run and in its notes, of something that is allowed but probably not meant.
    /// </summary>
    public void Warn(string text) => Reading.Warnings.Add(text);

    /// <summary>A table inside this one; an empty one if the key is not written.</summary>
    public ScenarioKeys Table(string key)
    {
        Node? node = Find(key);
        var table = new ScenarioKeys(node as TableNode ?? new() { Origin = written.Origin }, $"{path}{key}.", Reading);
        if (node is not (null or TableNode)) Expected(key, node, "a table, such as { name = value }");
        if (node is not null) Resolved.Entries[key] = table.Resolved;
        return table;
    }

    /// <summary>
    /// The same for a table with <paramref name="main"/> in it, which may also be written as that text alone. So
    /// <c>aqm = "red"</c> can stand for <c>aqm = { kind = "red" }</c>.
    /// </summary>
    public ScenarioKeys Table(string key, string main) => TableOrText(key, main, "text in quotes");

    /// <summary>Turns the key's values with units into plain seconds or bytes, and returns the key.</summary>
    internal string InSeconds(string key, bool takesClock = false)
    {
        if (Find(key) is ListNode list)
        {
            for (int index = 0; index < list.Items.Count; index++) list.Items[index] = Converted(list.Items[index]);
        }
        else if (Find(key) is { } node)
        {
            written.Entries[key] = Converted(node);
        }

        return key;

        Node Converted(Node node)
        {
            if (node is not TextNode { Value: var text } || Quantity == Quantity.Plain) return node;
            if (Quantity != Quantity.Time) return InPlainUnits(key, node, Quantity);
            if (takesClock && Units.OnClock(text) is { } sinceMidnight) text = $"{sinceMidnight}s";
            Reading.FinestUnit = TimeUnit.Finer(Reading.FinestUnit, Units.UnitOf(text));
            if (Units.Seconds(text) is { } seconds) return new NumberNode(seconds) { Origin = node.Origin };
            Reject(key, $"must be a number, or one with a unit ({Units.Known}) as in \"1.5min\", but is {node}");
            return node;
        }
    }

    internal string PathOf(string key) => path + key;

    internal bool WasAskedFor(string key) => asked.Contains(key);

    internal Node? Find(string key)
    {
        asked.Add(key);
        return written.Entries.GetValueOrDefault(key);
    }

    /// <summary>The written value or the fallback, which also becomes the resolved one.</summary>
    internal Node? Take(string key, Node? fallback)
    {
        Node? node = Find(key) ?? fallback;
        if (node is not null) Resolved.Entries[key] = node;
        return node;
    }

    internal void Expected(string key, Node? found, string what) =>
        Reject(key, found is null ? $"missing; it must be {what}" : $"must be {what}, but is {found}");

    /// <summary>Stops the other keys from being reported, when a wrong one hides which of them belong here.</summary>
    internal void IgnoreUnknownKeys() => Array.ForEach(written.Entries.Keys, asked.Add);

    internal void RejectUnknownKeys()
    {
        foreach ((string key, Node node) in written.Entries)
        {
            if (asked.Contains(key)) continue;
            string problem = $"unknown key. {Spelling.Suggest(key, asked.All)}";
            Reading.Errors.Add(new(node.Origin, path + key, problem) { KnownKeys = asked.All });
        }
    }

    long?[] ReadWholes(string key, string? word, long min, long max)
    {
        if (HasTable(key))
            return [.. ListKeys.Read(this, key, (rows, name) => rows.Wholes(name, min, max, null), min)];
        if (Find(key) is not ListNode { Items.Count: > 0 } list) return [Whole(key, min, max)];
        Take(key, null);
        Node? wrong = list.Items.Find(item => !Fits(item));
        if (wrong is null) return [.. list.Items.Select(item => (item as NumberNode)?.Whole)];
        string orWord = word is null ? "" : $" or \"{word}\"";
        Reject(key, $"must hold only whole numbers {WholeRange(min, max)}{orWord}, but holds {wrong}");
        return [min];

        bool Fits(Node item) => item is TextNode text
            ? text.Value.Equals(word, StringComparison.OrdinalIgnoreCase)
            : item is NumberNode { Whole: { } whole } && whole >= min && whole <= max;
    }

    /// <summary>A bare text stands for a table with only the key <paramref name="main"/>.</summary>
    ScenarioKeys TableOrText(string key, string main, string expected)
    {
        if (HasTable(key)) return Table(key);
        Node? node = Take(key, null);
        var inner = new TableNode { Origin = (node ?? written).Origin };
        inner.Entries[main] = node as TextNode ?? new TextNode("");
        var table = new ScenarioKeys(inner, $"{path}{key}.", Reading);
        if (node is TextNode) return table;
        Expected(key, node, $"{expected}, or a table with '{main}'");
        table.rejected = [main];
        return table;
    }

    static string WholeRange(long min, long max) =>
        max == long.MaxValue ? $"of at least {min}" : $"from {min} to {max}";

    static string Range(double min, double max) =>
        max == double.MaxValue
            ? string.Create(CultureInfo.InvariantCulture, $"of at least {min}")
            : string.Create(CultureInfo.InvariantCulture, $"from {min} to {max}");

    /// <summary>Takes the key. Null unless it is a finite number.</summary>
    double? Finite(string key, double? fallback, out Node? node)
    {
        node = Take(key, fallback is { } given && !Has(key) ? new NumberNode(given) : null);
        return node is NumberNode { Value: var value } && double.IsFinite(value) ? value : null;
    }
}
