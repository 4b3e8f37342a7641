using System.Globalization;

namespace Pdes.Scenarios;

/// <summary>Where a value was written: a file and line, or an option with line 0.</summary>
readonly record struct Origin(string Source, int Line)
{
    public override string ToString() => Line > 0 ? $"{Source}:{Line}" : Source;
}

/// <summary>A value of a scenario as it was written, before any model has read it.</summary>
abstract class Node
{
    public Origin Origin { get; set; }

    public static Node Read(ref MessagePackReader reader)
    {
        switch (reader.NextMessagePackType)
        {
            case MessagePackType.Integer: return new NumberNode(reader.ReadInt64());
            case MessagePackType.Float: return new NumberNode(reader.ReadDouble());
            case MessagePackType.Boolean: return new FlagNode(reader.ReadBoolean());
            case MessagePackType.String: return new TextNode(reader.ReadString()!);
            case MessagePackType.Array:
                var list = new ListNode();
                for (int left = reader.ReadArrayHeader(); left > 0; left--) list.Items.Add(Read(ref reader));
                return list;
            default:
                var table = new TableNode();
                for (int left = reader.ReadMapHeader(); left > 0; left--)
                    table.Entries[reader.ReadString()!] = Read(ref reader);
                return table;
        }
    }

    /// <summary>Writes the value without its origin: only a scenario that has been checked is sent or stored.</summary>
    public abstract void Write(ref MessagePackWriter writer);

    /// <summary>The value as an error message shows it.</summary>
    public abstract override string ToString();
}

sealed class NumberNode : Node
{
    public NumberNode(long whole) => (Value, Whole) = (whole, whole);

    public NumberNode(double value)
    {
        Value = value;
        Whole = double.IsInteger(value) && Math.Abs(value) < 1L << 53 ? (long)value : null;
    }

    public double Value { get; }

    /// <summary>The exact value if it is a whole number, so 1e6 can be a count.</summary>
    public long? Whole { get; }

    /// <summary>The digits as they were written, which may be more than a double holds.</summary>
    public string? Written { get; init; }

    /// <summary>What the model says a search of this key should try multiples of.</summary>
    public long Step { get; set; } = 1;

    /// <summary>Null if it is too large, or no number.</summary>
    public decimal? Exact => Decimals.Parse(Written?.Replace("_", "", StringComparison.Ordinal) ?? ToString());

    public override void Write(ref MessagePackWriter writer)
    {
        if (Whole is { } whole) writer.Write(whole);
        else writer.Write(Value);
    }

    public override string ToString() =>
        Whole?.ToString(CultureInfo.InvariantCulture) ?? Value.ToString(CultureInfo.InvariantCulture);
}

sealed class TextNode(string value) : Node
{
    public string Value => value;

    public override void Write(ref MessagePackWriter writer) => writer.Write(value);

    public override string ToString() => $"\"{value}\"";
}

sealed class FlagNode(bool value) : Node
{
    public bool Value => value;

    public override void Write(ref MessagePackWriter writer) => writer.Write(value);

    public override string ToString() => value ? "true" : "false";
}

sealed class ListNode : Node
{
    public List<Node> Items { get; } = [];

    public override void Write(ref MessagePackWriter writer)
    {
        writer.WriteArrayHeader(Items.Count);
        foreach (Node item in Items) item.Write(ref writer);
    }

    public override string ToString() => Items.Count == 0 ? "an empty list" : "a list";
}

sealed class TableNode : Node
{
    public TableEntries Entries { get; } = new();

    public override void Write(ref MessagePackWriter writer)
    {
        writer.WriteMapHeader(Entries.Count);
        foreach ((string key, Node value) in Entries)
        {
            writer.Write(key);
            value.Write(ref writer);
        }
    }

    public override string ToString() => "a table";
}
