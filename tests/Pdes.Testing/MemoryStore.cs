using System.Collections.Concurrent;
using Pdes.Contract;
using Pdes.Running;
using Pdes.Transport;

namespace Pdes.Testing;

/// <summary>Keeps the latest checkpoint in memory, and resumes each run from it.</summary>
sealed class MemoryStore : ICheckpointStore
{
    readonly ConcurrentQueue<byte[]> saving = new();
    Resumption? latest;

    public bool IsDue { get; init; }

    public void Save(RunMark mark, Action<ChunkSink> writeOwn, ITransport transport)
    {
        writeOwn(chunk => saving.Enqueue(chunk.ToArray()));
        transport.Barrier();
        if (transport.Rank == 0) Keep(mark);
        transport.Barrier();
    }

    public RunResult Run(Func<Model> load, RunOptions options, int ranks, IRunObserver? observer = null) =>
        Run(load, options, HostMap.OneHost(ranks), observer);

    public RunResult Run(Func<Model> load, RunOptions options, HostMap hosts, IRunObserver? observer = null)
    {
        Resumption? from = latest;
        return Runs.OnRanks(
            hosts, hosts.Ranks, transport => Simulation.Run(load(), options, transport, observer, this, from))!;
    }

    void Keep(RunMark mark)
    {
        byte[][] chunks = [.. saving];
        saving.Clear();
        latest = new(mark, (transport, sink) =>
        {
            for (int index = transport.Rank; index < chunks.Length; index += transport.Size) sink(chunks[index]);
        });
    }
}
