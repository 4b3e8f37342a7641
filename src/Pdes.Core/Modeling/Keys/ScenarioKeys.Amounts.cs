using Pdes.Scenarios;

namespace Pdes.Modeling;

// Keys whose values are amounts, or rates of data.
public sealed partial class ScenarioKeys
{
    const long MostBytes = 1L << 53;

    /// <summary>What the values of a distribution in this table are.</summary>
    internal Quantity Quantity { get; private set; }

    /// <summary>At least <paramref name="min"/> bytes: a whole number, or text with a unit such as "64kB".</summary>
    public long Bytes(string key, long min = 0, long? fallback = null)
    {
        double? value = Finite(InPlainUnits(key, Quantity.Bytes), fallback, out Node? node);
        if (value is { } bytes && bytes >= min && bytes <= MostBytes && double.IsInteger(bytes)) return (long)bytes;
        Expected(key, node, $"a whole number of bytes, at least {min}, such as 1500 or \"64kB\"");
        return fallback ?? min;
    }

    /// <summary>Bits a second, above 0: a number, or text such as "10Gbps". Times are then in seconds.</summary>
    public double BitRate(string key)
    {
        Reading.CountInSeconds();
        double? value = Finite(InPlainUnits(key, Quantity.BitRate), fallback: null, out Node? node);
        if (value > 0) return value.Value;
        Expected(key, node, "a rate above 0 in bits a second, such as 1e9 or \"10Gbps\"");
        return 1;
    }

    /// <summary>Bytes as for <see cref="Bytes"/>, or a distribution of them, written as a duration's is.</summary>
    public Amount Size(string key)
    {
        if (!HasTable(key)) return new(Distribution.Constant(Bytes(key, min: 1)));
        Distribution law = LawOf(key, Quantity.Bytes);
        if (law.Mean is >= 1 and <= MostBytes) return new(law);
        if (!IsRefused(key)) Reject(key, $"must have a mean from 1 to 9e15 bytes, but has {Decimals.Text(law.Mean)}");
        return new(Distribution.Constant(1));
    }

    /// <summary>
    /// Any amount of at least 0 that is not a time, such as litres: a number, or a distribution written as a duration's
    /// is. <see cref="RandomStream.Draw(Distribution)"/> draws from it.
    /// </summary>
    public Distribution Law(string key, double? fallback = null) =>
        HasTable(key) ? LawOf(key, Quantity.Plain) : Distribution.Constant(Number(key, fallback: fallback));

    /// <summary>
    /// Has <c>size</c> try only multiples of a step for a key, such as whole packets for a buffer in bytes.
    /// </summary>
    public void SizeInSteps(string key, long step)
    {
        if (Resolved.Entries.GetValueOrDefault(key) is NumberNode number) number.Step = Math.Max(1, step);
    }

    /// <summary>
    /// Tells of a short time that the model turns into ticks itself, such as that for a packet. The default tick gives
    /// it four digits, and a tick that is longer is refused at <paramref name="key"/>.
    /// </summary>
    public void ResolveTime(string key, double time) =>
        Reading.Durations.Add(new(new(Distribution.Constant(time)), this, key) { IsOnlyScale = true });

    Distribution LawOf(string key, Quantity quantity)
    {
        ScenarioKeys table = Table(key);
        table.Quantity = quantity;
        Distribution law = DistributionKeys.Read(table);
        if (!law.HasMoment(2)) Reading.HeavyAmounts.Add(PathOf(key));
        return law;
    }

    string InPlainUnits(string key, Quantity quantity)
    {
        if (Find(key) is TextNode text) written.Entries[key] = InPlainUnits(key, text, quantity);
        return key;
    }

    Node InPlainUnits(string key, Node node, Quantity quantity)
    {
        string text = ((TextNode)node).Value;
        if (DataUnits.Parse(text, quantity) is { } plain) return new NumberNode(plain) { Origin = node.Origin };
        Reject(key, $"{node} {DataUnits.Objection(text, quantity)}");
        return node;
    }
}
