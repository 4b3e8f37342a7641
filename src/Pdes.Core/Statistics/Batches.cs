namespace Pdes.Modeling;

/// <summary>A sum over the measured time, with its share in each of up to 64 spans of model time.</summary>
public sealed class Batches
{
    readonly double[] shares;
    readonly bool areIndependent;
    readonly EvidenceBook? book;

    Batches(double[] shares, double total, bool areIndependent, EvidenceBook? book) =>
        (this.shares, Total, this.areIndependent, this.book) = (shares, total, areIndependent, book);

    public double Total { get; }

    public int Count => shares.Length;

    /// <summary>How many batches hold anything. An interval for a rare event rests on these.</summary>
    public int NonZero => Count - shares.AsSpan().Count(0.0);

    /// <summary>Whether too few batches hold anything, or none does, for an interval to be trusted.</summary>
    public bool IsRare => BatchMeans.IsRare(shares);

    public static Batches operator +(Batches left, Batches right)
    {
        double[] sums = new double[left.Count];
        for (int i = 0; i < sums.Length; i++) sums[i] = left.shares[i] + right.shares[i];
        return left.With(sums, left.Total + right.Total);
    }

    public static Batches operator -(Batches left, Batches right) => left + right * -1;

    public static Batches operator *(Batches batches, double factor) =>
        batches.With(Array.ConvertAll(batches.shares, share => share * factor), batches.Total * factor);

    /// <summary>
    /// Corrects the total for what straddles the ends of the measured time, leaving the batches alone.
    /// </summary>
    public Batches Plus(double correction) => With(shares, Total + correction);

    /// <summary>The ratio of the totals, with a batch-means interval.</summary>
    public Estimate Per(Batches denominator)
    {
        if (denominator.Total == 0) return default;
        Estimate ratio = BatchMeans.Ratio(Total / denominator.Total, shares, denominator.shares, areIndependent);
        return book?.Enter(ratio, shares, denominator.shares, areIndependent) ?? ratio;
    }

    internal static Batches Of(ReadOnlySpan<Int128> exact, bool areIndependent, EvidenceBook? book = null)
    {
        double[] shares = new double[exact.Length];
        Int128 total = 0;
        for (int i = 0; i < shares.Length; i++)
        {
            shares[i] = (double)exact[i];
            total += exact[i];
        }

        return new(shares, (double)total, areIndependent, book);
    }

    Batches With(double[] otherShares, double total) => new(otherShares, total, areIndependent, book);
}
