using MessagePack;
using Pdes.Scenarios;
using Pdes.Statistics;
using Pdes.Transport;

namespace Pdes.Core.Tests;

/// <summary>What keeps a very large scenario small, against the plain thing that it stands for.</summary>
public sealed class CompactStorageTests
{
    [Test]
    public void Packed_integers_hold_what_plain_ones_do([Range(1, 20)] int seed)
    {
        var random = new Random(seed);
        var packed = new PackedIntegers(length: 9, width: 1);
        var plain = new Int128[9];
        for (int step = 0; step < 500; step++)
        {
            int index = random.Next(plain.Length);
            Int128 amount = (Int128)random.Next(-3, 4) << random.Next(step / 5 + 1);
            packed.Add(index, amount);
            plain[index] += amount;
            Assert.That(Enumerable.Range(0, plain.Length).Select(at => packed[at]), Is.EqualTo(plain));
        }
    }

    [Test]
    public void A_ledger_of_very_many_tallies_sums_like_a_small_one_in_fewer_bytes()
    {
        (Ledger small, int smallBytes) = FilledAndSent(count: 1);
        (Ledger large, int largeBytes) = FilledAndSent(count: 100_000);
        var expected = new Int128[Ledger.MaxBatches];
        var found = new Int128[Ledger.MaxBatches];
        small.ReadRow(new(1), expected);
        large.ReadRow(new(1), found);
        Assert.That(found, Is.EqualTo(expected));
        Assert.That(large[new Histogram(1)].Quantile(0.9), Is.EqualTo(small[new Histogram(1)].Quantile(0.9)));

        // A tally that is not used takes 2 bytes, and a histogram 1.
        Assert.That(largeBytes - 3 * 100_000, Is.LessThan(smallBytes));
    }

    [Test]
    public void A_table_keeps_its_order_and_ignores_case_at_any_length([Values(3, 16, 17, 100)] int count)
    {
        string[] keys = [.. Enumerable.Range(0, count).Select(number => $"Key{count - number}")];
        var entries = new TableEntries();
        foreach (string key in keys) entries[key] = new FlagNode(false);
        foreach (string key in keys) entries[key.ToUpperInvariant()] = new TextNode(key);
        Assert.That(entries.Keys, Is.EqualTo(keys));
        Assert.That(keys.Select(key => ((TextNode)entries[key.ToLowerInvariant()]).Value), Is.EqualTo(keys));
        Assert.That(entries.GetValueOrDefault("Key0"), Is.Null);
    }

    static (Ledger Received, int Bytes) FilledAndSent(int count)
    {
        var random = new Random(1);
        var ledger = new Ledger(count, warmup: 0, count);
        for (long time = 0; time < 5000; time++)
        {
            ledger.Add(new(1), time, random.Next(-50, 100));
            ledger.Count(new(1), time, random.Next(20));
        }

        byte[] packed = Packing.Pack(ledger.Write);
        var received = new Ledger(count, warmup: 0, count);
        var reader = new MessagePackReader(packed);
        received.Absorb(ref reader);
        return (received, packed.Length);
    }
}
