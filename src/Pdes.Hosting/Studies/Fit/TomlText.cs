using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Pdes.Hosting.Studies.Fit;

/// <summary>Makes a table of keys, and writes it as a scenario would have it.</summary>
static class TomlText
{
    const int NumbersInLine = 12;

    public static TableNode Table(params IEnumerable<(string Key, Node Value)> entries)
    {
        var table = new TableNode();
        foreach ((string key, Node value) in entries) table.Entries[key] = value;
        return table;
    }

    public static ListNode List(IEnumerable<Node> items)
    {
        var list = new ListNode();
        list.Items.AddRange(items);
        return list;
    }

    /// <summary>With so many significant digits.</summary>
    public static NumberNode Number(double value, int digits = 5) =>
        new(double.Parse(value.ToString($"E{digits - 1}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture));

    public static string Of(Node node) => node switch
    {
        TableNode table =>
            $"{{ {string.Join(", ", table.Entries.Keys.Select(key => $"{KeyOf(key)} = {Of(table.Entries[key])}"))} }}",
        ListNode { Items.Count: > NumbersInLine } list =>
            $"[\n{string.Concat(list.Items.Chunk(NumbersInLine).Select(LineOf))}]",
        ListNode list => $"[{string.Join(", ", list.Items.Select(Of))}]",
        TextNode text => Quoted(text.Value),
        NumberNode { Whole: null } number => Decimals.Text(number.Value),
        _ => $"{node}",
    };

    static string LineOf(Node[] items) => $"    {string.Join(", ", items.Select(Of))},\n";

    static string KeyOf(string key) =>
        key.Length > 0 && key.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '_' or '-')
            ? key
            : Quoted(key);

    static string Quoted(string text) =>
        $"\"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";
}
