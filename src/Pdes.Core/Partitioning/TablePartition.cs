namespace Pdes.Partitioning;

/// <summary>
/// Any placement of pieces, each of 2^n consecutive ids. Every rank has a table over all pieces, so a large model
/// should have large ones.
/// </summary>
sealed class TablePartition : Partition
{
    readonly int pieceBits;
    readonly int withinPiece;

    // Of each piece's first LP.
    readonly Location[] locations;
    readonly int[][] piecesOfRank;

    /// <summary>With single LPs as pieces.</summary>
    public TablePartition(int[] rankOf, int ranks) : this(rankOf, ranks, rankOf.Length, pieceBits: 0)
    {
    }

    public TablePartition(int[] rankOfPiece, int ranks, int processCount, int pieceBits) : base(processCount, ranks)
    {
        this.pieceBits = pieceBits;
        withinPiece = (1 << pieceBits) - 1;
        locations = new Location[rankOfPiece.Length];
        int[] counts = new int[ranks];
        foreach ((int piece, int rank) in rankOfPiece.Index())
        {
            locations[piece] = new(rank, counts[rank] << pieceBits);
            counts[rank]++;
        }

        piecesOfRank = Array.ConvertAll(counts, count => new int[count]);
        for (int piece = 0; piece < locations.Length; piece++)
            piecesOfRank[locations[piece].Rank][locations[piece].Local >> pieceBits] = piece;
    }

    public static int PiecesIn(int processCount, int pieceBits) => ((processCount - 1) >> pieceBits) + 1;

    /// <summary>A piece goes where its first LP falls.</summary>
    public static TablePartition Recut(Partition old, int[] cuts, int pieceBits)
    {
        int[] rankOfPiece = new int[PiecesIn(old.ProcessCount, pieceBits)];
        int newRank = 0;
        int lined = 0;
        for (int rank = 0; rank < old.Ranks; rank++)
        {
            int count = old.CountOf(rank);
            for (int local = 0; local < count; local += 1 << pieceBits)
            {
                while (lined + local >= cuts[newRank + 1]) newRank++;
                rankOfPiece[old.IdOf(rank, local) >> pieceBits] = newRank;
            }

            lined += count;
        }

        return new(rankOfPiece, old.Ranks, old.ProcessCount, pieceBits);
    }

    [MethodImpl(AggressiveOptimization)]
    public override Location Locate(int id)
    {
        Location first = locations[id >> pieceBits];
        return new(first.Rank, first.Local + (id & withinPiece));
    }

    public override int IdOf(int rank, int local) =>
        (piecesOfRank[rank][local >> pieceBits] << pieceBits) + (local & withinPiece);

    public override ScatteredLocals ScatteredOn(int rank)
    {
        int[] offsets = new int[locations.Length];
        Array.Fill(offsets, ScatteredLocals.Elsewhere);
        foreach (int piece in rank < Ranks ? piecesOfRank[rank] : [])
            offsets[piece] = locations[piece].Local - (piece << pieceBits);
        return new(offsets, pieceBits);
    }

    public override Partition Recut(int[] cuts) => Recut(this, cuts, pieceBits);

    protected override int CountBefore(int rank, int id)
    {
        if (id == 0) return 0;
        Location previous = Locate(id - 1);
        if (previous.Rank == rank) return previous.Local + 1;
        return ~Array.BinarySearch(piecesOfRank[rank], (id - 1) >> pieceBits) << pieceBits;
    }
}
