using System.Runtime.ExceptionServices;

namespace Pdes.Transport;

/// <summary>Ranks as threads of this process, which need no MPI library.</summary>
sealed class ThreadWorld
{
    readonly Endpoint[] endpoints;
    readonly HostMap hosts;
    long contributions;
    volatile Exception? failure;

    ThreadWorld(HostMap hosts)
    {
        this.hosts = hosts;
        endpoints = [.. Enumerable.Range(0, hosts.Ranks).Select(rank => new Endpoint(this, rank))];
    }

    /// <summary>
    /// Runs <paramref name="body"/> on every rank and returns rank 0's value. The first exception on any rank
    /// ends the others, and is thrown here.
    /// </summary>
    public static T Run<T>(int size, Func<ITransport, T> body) => Run(HostMap.OneHost(size), body);

    /// <summary>The same with threads that pretend to be on several hosts.</summary>
    public static T Run<T>(HostMap hosts, Func<ITransport, T> body)
    {
        var world = new ThreadWorld(hosts);
        var results = new T[hosts.Ranks];
        Thread[] threads = [.. world.endpoints.Skip(1).Select(ThreadOf)];
        foreach (Thread thread in threads) thread.Start();
        RunRank(world.endpoints[0]);
        foreach (Thread thread in threads) thread.Join();
        if (world.failure is { } failure) ExceptionDispatchInfo.Throw(failure);
        return results[0];

        Thread ThreadOf(Endpoint endpoint) => new(() => RunRank(endpoint)) { IsBackground = true };

        void RunRank(Endpoint endpoint)
        {
            try
            {
                results[endpoint.Rank] = body(endpoint);
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref world.failure, error, null);
            }
        }
    }

    sealed class Endpoint(ThreadWorld world, int rank) : ITransport
    {
        readonly Mailbox[] mailboxes = [.. Enumerable.Range(0, (int)Tag.Team + 1).Select(_ => new Mailbox())];

        // Two sets, as a rank may begin the next reduction while a slower one still reads the last.
        readonly long[][] offered = [[], []];
        long reductions;
        Reduction pending;

        public int Rank => rank;

        public int Size => world.endpoints.Length;

        public HostMap Hosts => world.hosts;

        public int RanksOnHost => Size;

        public int Cores => Environment.ProcessorCount;

        public void Send(Tag tag, int to, ReadOnlySpan<byte> message) =>
            world.endpoints[to].mailboxes[(int)tag].Post(rank, message);

        public bool TryReceive(Tag tag, out int from, out ReadOnlySpan<byte> message) =>
            mailboxes[(int)tag].TryTake(out from, out message);

        public void BeginReduce(Reduction reduction, ReadOnlySpan<long> values)
        {
            reductions++;
            ref long[] offer = ref offered[reductions & 1];
            if (offer.Length < values.Length) offer = new long[values.Length];
            values.CopyTo(offer);
            pending = reduction;
            Interlocked.Increment(ref world.contributions);
        }

        public bool TryEndReduce(Span<long> results)
        {
            if (Volatile.Read(ref world.contributions) < reductions * Size) return false;
            pending.Begin(results);
            foreach (Endpoint other in world.endpoints.AsSpan(0, pending == Reduction.SumBefore ? rank : Size))
                pending.Fold(results, other.offered[reductions & 1]);
            return true;
        }

        public ITransport Team(int size) =>
            size == Size && Hosts.Count == 1 ? this : new SubsetTransport(this, size, Tag.Team);

        public void ThrowIfRankFailed()
        {
            if (world.failure is { } failure) throw new RankFailedException(failure.Message);
        }
    }
}
