using Pdes.Kernel;

namespace Pdes.Core.Tests;

public sealed unsafe class BlockPoolTests
{
    [Test]
    public void Blocks_keep_their_bytes_while_others_grow_and_take_their_old_places([Range(1, 3)] int seed)
    {
        var random = new Random(seed);
        using var pool = new BlockPool();
        var blocks = new MemoryBlock[200];
        byte[][] expected = [.. blocks.Select(_ => Array.Empty<byte>())];
        for (int step = 0; step < 2000; step++)
        {
            int index = random.Next(blocks.Length);
            ref MemoryBlock block = ref blocks[index];
            byte[] more = new byte[random.Next(1, 8 << random.Next(12))];
            random.NextBytes(more);
            int before = expected[index].Length;
            expected[index] = [.. expected[index], .. more];
            if (expected[index].Length > block.Capacity) pool.Enlarge(ref block, expected[index].Length);
            more.CopyTo(new Span<byte>(block.Bytes + before, more.Length));
        }

        IEnumerable<bool> areKept = blocks.Zip(
            expected, (block, bytes) => new Span<byte>(block.Bytes, bytes.Length).SequenceEqual(bytes));
        Assert.That(areKept, Is.All.True);
    }
}
