using Tomlyn;
using Tomlyn.Parsing;

namespace Pdes.Hosting.Input;

/// <summary>
/// Turns TOML into nodes that remember their line. It reads the parser's events, as its syntax tree is slow on a large
/// network.
/// </summary>
sealed class TomlTree(string text, string source, bool hasLines)
{
    public const int MaxDepth = 32;

    readonly string text = text;
    readonly TomlParser parser = TomlParser.Create(text, new TomlSerializerOptions { MaxDepth = MaxDepth });
    readonly Range[] lines = LinesOf(text);

    // One copy of each key, however many tables have it.
    readonly HashSet<string> keys = [];

    /// <exception cref="ScenarioException">The text is not TOML.</exception>
    public static TableNode Parse(string text, string source) => new TomlTree(text, source, hasLines: true).Document();

    /// <summary>One value from the command line, where text needs no quotes.</summary>
    public static Node ParseValue(string text, string source)
    {
        try
        {
            TableNode document = new TomlTree($"value = {text}", source, hasLines: false).Document();
            if (document.Entries.Count == 1) return document.Entries["value"];
        }
        catch (ScenarioException) when (text.TrimStart() is not ['{' or '[', ..])
        {
        }

        return new TextNode(text.Trim()) { Origin = new(source, 0) };
    }

    static Range[] LinesOf(string text)
    {
        var lines = new Range[text.AsSpan().Count('\n') + 1];
        text.AsSpan().Split(lines, '\n');
        return lines;
    }

    static string Repeated(string key, TableNode table)
    {
        string first = table.Entries.Keys.First(known => known.Equals(key, StringComparison.OrdinalIgnoreCase));
        Origin place = table.Entries[key].Origin;
        return first == key
            ? $"not valid TOML: this key already has a value, at {place}"
            : $"letter case does not count in keys, so this is the same as '{first}' at {place}";
    }

    string Shared(string key)
    {
        if (keys.TryGetValue(key, out string? known)) return known;
        keys.Add(key);
        return key;
    }

    TableNode Document()
    {
        try
        {
            while (Next() != TomlParseEventKind.StartTable)
            {
            }

            return Fill(new TableNode { Origin = At(1) });
        }
        catch (TomlException error)
        {
            int line = Math.Max(1, error.Line ?? 1);
            string written = text[lines.ElementAtOrDefault(line - 1)];
            int equals = written.IndexOf('=', StringComparison.Ordinal);
            string key = hasLines && equals is > 0 and < 60 ? written[..equals].Trim() : "";
            string cause = error.Diagnostics.FirstOrDefault()?.Message ?? error.Message.Split(" : error : ")[^1];
            if (cause.Contains(nameof(TomlSerializerOptions.MaxDepth), StringComparison.Ordinal))
                throw new ScenarioException(At(line), key, $"tables and lists may be nested at most {MaxDepth} deep");
            throw new ScenarioException(At(line), key, $"not valid TOML: {cause.ReplaceLineEndings(" ").Trim()}");
        }
    }

    TableNode Fill(TableNode table)
    {
        while (Next() == TomlParseEventKind.PropertyName)
        {
            string key = Shared(parser.GetPropertyName());
            int line = parser.Current.Line;
            if (table.Origin == default) table.Origin = At(HeaderAbove(line));
            Node? earlier = table.Entries.GetValueOrDefault(key);
            TomlParseEventKind kind = Next();

            // Headers and dotted keys, whose events have no line, may add to what an earlier one began.
            bool isSameKind = (kind == TomlParseEventKind.StartTable && earlier is TableNode)
                || (kind == TomlParseEventKind.StartArray && earlier is ListNode);
            bool continues = parser.Current.Line == 0 && isSameKind;
            if (earlier is not null && !continues) throw new ScenarioException(At(line), key, Repeated(key, table));
            table.Entries[key] = Value(key, At(line), earlier);
        }

        return table;
    }

    Node Value(string key, Origin origin, Node? begun = null)
    {
        switch (parser.Current.Kind)
        {
            case TomlParseEventKind.Integer: return new NumberNode(parser.Current.GetInt64()) { Origin = origin };
            case TomlParseEventKind.Float:
                return new NumberNode(parser.Current.GetDouble()) { Origin = origin, Written = AsWritten() };
            case TomlParseEventKind.Boolean: return new FlagNode(parser.Current.GetBoolean()) { Origin = origin };
            case TomlParseEventKind.String: return new TextNode(parser.GetString()) { Origin = origin };
            case TomlParseEventKind.StartTable: return Fill(begun as TableNode ?? new() { Origin = origin });
            case TomlParseEventKind.StartArray:
                ListNode list = begun as ListNode ?? new() { Origin = origin };
                while (Next() != TomlParseEventKind.EndArray)
                {
                    list.Items.Add(Value(key, parser.Current.Line > 0 ? At(parser.Current.Line) : default));
                    if (list.Items[^1].Origin == default) list.Items[^1].Origin = origin;
                }

                return list;
            default:
                return AsWritten() is { } written
                    ? new TextNode(written) { Origin = origin }
                    : throw new ScenarioException(origin, key, "write a date or a time in quotes");
        }
    }

    /// <summary>The parser rounds numbers and times, and the start of a trace needs all their digits.</summary>
    string? AsWritten() => parser.Current.Span is { } span ? text.Substring(span.Offset, span.Length) : null;

    TomlParseEventKind Next() => parser.MoveNext()
        ? parser.Current.Kind
        : throw new ScenarioException(At(lines.Length), "", "not valid TOML: the text ends too soon");

    int HeaderAbove(int line)
    {
        int from = Math.Min(line, lines.Length) - 1;
        int header = Array.FindLastIndex(lines, from, written => text.AsSpan(written).TrimStart().StartsWith("[["));
        return Math.Max(0, header) + 1;
    }

    Origin At(int line) => new(source, hasLines ? line : 0);
}
