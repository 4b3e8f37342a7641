using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Pdes.Hosting.Input;

/// <summary>Turns TOML into nodes that remember their line.</summary>
sealed class TomlTree
{
    readonly string source;
    readonly bool hasLines;

    TomlTree(string source, bool hasLines) => (this.source, this.hasLines) = (source, hasLines);

    /// <exception cref="ScenarioException">The text is not TOML.</exception>
    public static TableNode Parse(string text, string source) => new TomlTree(source, hasLines: true).Document(text);

    /// <summary>One value from the command line, where text needs no quotes.</summary>
    public static Node ParseValue(string text, string source)
    {
        try
        {
            if (new TomlTree(source, hasLines: false).Document($"value = {text}").Entries is { Count: 1 } entries) return entries["value"];
        }
        catch (ScenarioException) when (text.TrimStart() is not ['{' or '[', ..])
        {
        }

        return new TextNode(text.Trim()) { Origin = new(source, 0) };
    }

    TableNode Document(string text)
    {
        DocumentSyntax document = Syntax(text);
        var root = new TableNode { Origin = new(source, hasLines ? 1 : 0) };
        foreach (KeyValueSyntax pair in document.KeyValues) Add(root, pair);
        foreach (TableSyntaxBase header in document.Tables)
        {
            List<string> path = Parts(header.Name!);
            TableNode table = header is TableArraySyntax ? Append(root, path, header) : Descend(root, path, header);
            foreach (KeyValueSyntax pair in header.Items) Add(table, pair);
        }

        return root;
    }

    DocumentSyntax Syntax(string text)
    {
        DocumentSyntax document;
        try
        {
            document = SyntaxParser.Parse(text, source, validate: true);
        }
        catch (TomlException error)
        {
            throw new ScenarioException(new(source, hasLines ? error.Line ?? 1 : 0), "", $"not valid TOML: {error.Diagnostics.FirstOrDefault()?.Message ?? error.Message}");
        }

        // Later syntax errors mostly follow from the first.
        if (document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is not { } first) return document;
        string line = text.Split('\n').ElementAtOrDefault(first.Span.Start.Line) ?? "";
        string key = hasLines && line.IndexOf('=', StringComparison.Ordinal) is > 0 and < 60 and var equals ? line[..equals].Trim() : "";
        throw new ScenarioException(OriginOf(first.Span), key, $"not valid TOML: {first.Message.ReplaceLineEndings(" ")}");
    }

    void Add(TableNode table, KeyValueSyntax pair)
    {
        List<string> path = Parts(pair.Key!);
        Descend(table, path[..^1], pair).Entries[path[^1]] = Value(pair.Value!, path[^1]);
    }

    TableNode Append(TableNode root, List<string> path, SyntaxNode header)
    {
        var table = new TableNode { Origin = OriginOf(header.Span) };
        TableNode parent = Descend(root, path[..^1], header);
        parent.Entries.TryAdd(path[^1], new ListNode { Origin = table.Origin });
        (parent.Entries[path[^1]] as ListNode ?? throw Clash(header, path[^1])).Items.Add(table);
        return table;
    }

    TableNode Descend(TableNode table, List<string> path, SyntaxNode at)
    {
        foreach (string key in path)
        {
            table.Entries.TryAdd(key, new TableNode { Origin = OriginOf(at.Span) });
            table = table.Entries[key] switch
            {
                TableNode inner => inner,
                ListNode { Items: [.., TableNode latest] } => latest,
                _ => throw Clash(at, key),
            };
        }

        return table;
    }

    Node Value(ValueSyntax syntax, string key)
    {
        Origin origin = OriginOf(syntax.Span);
        switch (syntax)
        {
            case IntegerValueSyntax whole: return new NumberNode(whole.Value) { Origin = origin };
            case FloatValueSyntax number: return new NumberNode(number.Value) { Origin = origin };
            case BooleanValueSyntax flag: return new FlagNode(flag.Value) { Origin = origin };
            case StringValueSyntax text: return new TextNode(text.Value ?? "") { Origin = origin };
            case ArraySyntax array:
                var list = new ListNode { Origin = origin };
                foreach (ArrayItemSyntax item in array.Items) list.Items.Add(Value(item.Value!, key));
                return list;
            case InlineTableSyntax inline:
                var table = new TableNode { Origin = origin };
                foreach (InlineTableItemSyntax item in inline.Items) Add(table, item.KeyValue!);
                return table;
            default:
                throw new ScenarioException(origin, key, "no key takes a date or a time of day");
        }
    }

    static List<string> Parts(KeySyntax key) => [Name(key.Key!), .. key.DotKeys.Select(dotted => Name(dotted.Key!))];

    static string Name(BareKeyOrStringValueSyntax key) => (key is BareKeySyntax bare ? bare.Key!.Text : ((StringValueSyntax)key).Value) ?? "";

    ScenarioException Clash(SyntaxNode at, string key) => new(OriginOf(at.Span), key, "already has a value of another kind");

    Origin OriginOf(SourceSpan span) => new(source, hasLines ? span.Start.Line + 1 : 0);
}
