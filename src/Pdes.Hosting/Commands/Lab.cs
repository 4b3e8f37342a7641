using MessagePack;
using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Documents;
using Pdes.Hosting.Ranks;

namespace Pdes.Hosting.Commands;

/// <summary>A paper's experiments. They run on rank 0, which has the other ranks join each run.</summary>
/// <param name="Run">Makes the runs, and returns what they show.</param>
sealed record Paper(string Name, string Title, Func<Lab, IEnumerable<Block>> Run);

/// <summary>Runs scenarios for a paper's experiments.</summary>
sealed class Lab(RankSession rank, bool isFull)
{
    public int Ranks => rank.Transport.Size;

    /// <summary>Picks between the quick size of something and the paper's own.</summary>
    public T Size<T>(T quick, T full) => isFull ? full : quick;

    /// <param name="keys">Overrides, parted by spaces.</param>
    /// <param name="ranks">How many ranks take part; all by default.</param>
    /// <exception cref="OperationCanceledException">The user has asked to stop.</exception>
    public RunResult Run(string example, string keys, RunOptions options, int? ranks = null)
    {
        byte[] order = rank.Transport.Broadcast(Packing.Pack((ref writer) =>
        {
            writer.Write(example);
            writer.Write(keys);
            writer.Write(ranks ?? Ranks);
            StoredOptions.Write(options, ref writer);
        }));
        return Obey(order) is { Completed: true } result ? result : throw new OperationCanceledException();
    }

    /// <summary>What the other ranks do until rank 0 calls <see cref="Dismiss"/>.</summary>
    public void Assist()
    {
        while (rank.Transport.Broadcast([]) is { Length: > 0 } order) Obey(order);
    }

    public void Dismiss() => rank.Transport.Broadcast([]);

    RunResult? Obey(byte[] order)
    {
        var reader = new MessagePackReader(order);
        string example = reader.ReadString()!;
        string[] overrides = reader.ReadString()!.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        int ranks = reader.ReadInt32();
        var request = new ScenarioRequest(example, overrides) { IsExample = true };
        Scenario scenario = rank.Loader.Load(request, rank.Transport).Scenario;
        if (rank.Transport.Rank >= ranks) return null;
        RunOptions options = StoredOptions.Read(ref reader);
        ITransport transport = ranks == Ranks ? rank.Transport : new SubsetTransport(rank.Transport, ranks);
        return Simulation.Run(scenario.Model, options, transport, rank.Stop);
    }
}
