using Pdes.Hosting.Records;

namespace Pdes.Hosting.Tests;

public sealed class BackgroundWriterTests
{
    [Test]
    public void Bytes_arrive_whole_and_in_order_however_slow_the_disk_is([Values(0, 3)] int milliseconds)
    {
        var random = new Random(1);
        byte[] all = new byte[20 << 20];
        random.NextBytes(all);
        using var written = new MemoryStream();
        var writer = new BackgroundWriter(bytes =>
        {
            Thread.Sleep(milliseconds);
            written.Write(bytes.Span);
        });
        for (int done = 0; done < all.Length;)
        {
            int length = Math.Min(all.Length - done, random.Next(4 << random.Next(21)));
            writer.Append(all.AsSpan(done, length));
            done += length;
        }

        writer.Flush();
        Assert.That(written.ToArray().AsSpan().SequenceEqual(all));
    }

    [Test]
    public void A_failed_write_reaches_the_caller_and_nothing_is_written_after_it()
    {
        int writes = 0;
        var writer = new BackgroundWriter(_ =>
        {
            writes++;
            if (writes == 3) throw new IOException("The disk is full.");
        });
        Assert.That(
            () =>
            {
                writer.Append(new byte[6 << 20]);
                writer.Flush();
            },
            Throws.TypeOf<IOException>());
        writer.Abandon();
        Assert.That(writes, Is.EqualTo(3));
    }
}
