using System.Text;
using System.Text.RegularExpressions;
using Pdes.Scenarios;

namespace Pdes.Hosting.Tests.Data;

public sealed partial class RandomInputTests
{
    static readonly TimeSpan Hang = TimeSpan.FromMinutes(2);

    static readonly byte[][] Insertions =
    [
        .. new[]
        {
            "\"", "\n", ",", ";", " ", "\t", "#", ":", "-", "e999", "99999999999999999999999999999",
            "\0", "[", "Mar ", " PM", "/", "Total", "\\\"",
        }.Select(Encoding.UTF8.GetBytes),
    ];

    [Test]
    [Category("Slow")]
    public void A_table_in_any_dialect_is_read_exactly_or_refused_by_line()
    {
        const int Tables = 3000;
        var refusals = new List<string>();
        for (int seed = 0; seed < Tables; seed++)
        {
            var table = new RandomTable(seed);
            string head = table.Text[..Math.Min(300, table.Text.Length)];
            string tail = table.Text[^Math.Min(200, table.Text.Length)..];
            string shown = $"seed {seed}, {table.Keys}:\n{head}\n...{tail}";
            try
            {
                Read read = table.IsTrace
                    ? Read.Trace(table.Bytes(), table.Keys)
                    : Read.Sample(table.Bytes(), table.Keys);
                Assert.That(read.Values.SequenceEqual(table.Values), shown);
                Assert.That(read.Summary.SkippedCount, Is.EqualTo(table.Skipped), $"{read.Skips} of {shown}");
            }
            catch (ScenarioException refusal)
            {
                Assert.That(NamesLine().IsMatch(refusal.Message), $"{refusal.Message} for {shown}");
                refusals.Add($"seed {seed}: {refusal.Message}");
            }
        }

        // Some are truly ambiguous, such as "1,250" with no other decimals.
        Assert.That(refusals, Has.Count.LessThan(Tables / 25), string.Join('\n', refusals));
    }

    [Test]
    [Category("Slow")]
    public void A_damaged_table_is_read_or_refused() => Fuzz(seed =>
    {
        var table = new RandomTable(seed);
        byte[] bytes = Damage(table.Bytes(), new(seed));
        return table.IsTrace ? Read.Trace(bytes, table.Keys) : Read.Sample(bytes, table.Keys);
    });

    [Test]
    [Category("Slow")]
    public void A_damaged_capture_is_read_or_refused() => Fuzz(seed =>
    {
        var writer = new Captures(isBigEndian: seed % 2 == 0);
        Packet[] packets = Captures.Bursty(1 + seed % 7, seed);
        byte[] capture = seed % 3 == 0 ? writer.Pcap(packets, inNanoseconds: true) : writer.Pcapng(packets);
        return Read.Trace(Damage(capture, new(seed)), "size = 2");
    });

    /// <summary>Any other exception than a refusal fails the test.</summary>
    static void Fuzz(Func<int, Read> readDamaged)
    {
        const int Files = 2000;
        Task<int> reading = Task.Run(() => Enumerable.Range(0, Files).Count(seed =>
        {
            try
            {
                return readDamaged(seed).Values.All(value => value is >= 0 and <= double.MaxValue)
                    ? true
                    : throw new InvalidOperationException("a wild value");
            }
            catch (Exception error) when (error is not ScenarioException)
            {
                throw new InvalidOperationException($"seed {seed}", error);
            }
            catch (ScenarioException)
            {
                return false;
            }
        }));
        Assert.That(reading.Wait(Hang), "it hangs");
        Assert.That(reading.Result, Is.InRange(Files / 20, Files - Files / 20), "both outcomes should be common");
    }

    static byte[] Damage(byte[] bytes, Random random)
    {
        for (int blows = random.Next(1, 5); blows > 0 && bytes.Length > 0; blows--)
        {
            int at = random.Next(random.Next(2) == 0 ? Math.Min(120, bytes.Length) : bytes.Length);
            int later = Math.Min(bytes.Length, at + random.Next(1, 20));
            bytes = random.Next(6) switch
            {
                0 => bytes[..at],
                1 => [.. bytes[..at], .. bytes[later..]],
                2 => [.. bytes[..later], .. bytes[at..]],
                3 => [.. bytes[..at], .. Insertions[random.Next(Insertions.Length)], .. bytes[at..]],
                _ => [.. bytes[..at], random.Next(2) == 0 ? (byte)0xff : (byte)random.Next(256), .. bytes[(at + 1)..]],
            };
        }

        return bytes;
    }

    [GeneratedRegex(@"data\.csv:\d+: ")]
    private static partial Regex NamesLine();
}
