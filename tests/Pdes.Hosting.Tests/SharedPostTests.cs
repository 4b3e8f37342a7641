using System.Runtime.InteropServices;
using Pdes.Transport.Mpi;

namespace Pdes.Hosting.Tests;

/// <summary>The rings that the ranks of one host share, here between threads and far smaller than in a run.</summary>
public sealed unsafe class SharedPostTests
{
    const int Capacity = 1024, RingBytes = SharedRing.ControlBytes + Capacity;

    [Test]
    public void Messages_of_any_length_arrive_whole_and_in_order([Values(2, 5)] int ranks)
    {
        const int Messages = 2000;
        byte[] memory = GC.AllocateArray<byte>(ranks * RingBytes, pinned: true);
        int wrong = 0;
        int ranksDone = 0;
        Runs.OnRanks(ranks, delaySeed: null, world =>
        {
            SharedPost post = PostOf(world.Rank, ranks, memory);
            int[] received = new int[ranks];
            int sent = 0;
            int missing = ranks * Messages;
            while (Volatile.Read(ref ranksDone) < ranks)
            {
                for (int to = 0; to < ranks && sent < Messages; to++) post.Send(to, Contents(world.Rank, sent));
                sent++;
                post.SendBacklog();
                while (post.TryReceive(out int from, out ReadOnlySpan<byte> message))
                {
                    if (!message.SequenceEqual(Contents(from, received[from]++))) Interlocked.Increment(ref wrong);
                    if (--missing == 0) Interlocked.Increment(ref ranksDone);
                }

                Thread.Yield();
            }

            return true;
        });
        Assert.That(wrong, Is.Zero);
    }

    [Test]
    public void The_bytes_of_an_old_message_are_never_taken_for_a_new_one()
    {
        byte[] memory = GC.AllocateArray<byte>(RingBytes, pinned: true);
        SharedPost post = PostOf(rank: 0, ranks: 1, memory);

        // Behind its header of 24 bytes, each word is the stamp that its place will be waiting for on the next lap.
        long[] decoy = [.. Enumerable.Range(0, 28).Select(word => Capacity + 24L + 8 * word + 1)];
        post.Send(to: 0, MemoryMarshal.AsBytes<long>(decoy));
        Assert.That(post.TryReceive(out _, out _));
        for (int sent = 0; sent < 40; sent++)
        {
            post.Send(to: 0, [(byte)sent]);
            Assert.That(post.TryReceive(out _, out ReadOnlySpan<byte> message));
            Assert.That(message.ToArray(), Is.EqualTo(new[] { sent }));
            Assert.That(post.TryReceive(out _, out _), Is.False);
        }
    }

    static SharedPost PostOf(int rank, int ranks, byte[] pinned)
    {
        SharedRing RingOf(int owner) =>
            new((byte*)Marshal.UnsafeAddrOfPinnedArrayElement(pinned, owner * RingBytes), Capacity);
        return new(rank, [.. Enumerable.Range(0, ranks).Select(RingOf)]);
    }

    /// <summary>Mostly short, sometimes empty, and now and then longer than the ring.</summary>
    static byte[] Contents(int sender, int number)
    {
        byte[] contents = new byte[number % 50 == 7 ? 2 * Capacity + number : number * (sender + 3) % 300];
        for (int index = 0; index < contents.Length; index++) contents[index] = (byte)(sender + number + index);
        return contents;
    }
}
