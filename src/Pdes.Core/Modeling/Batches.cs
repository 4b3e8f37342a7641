using Pdes.Statistics;

namespace Pdes.Modeling;

/// <summary>A sum over the measured time, with its share in each of up to 64 spans of model time.</summary>
public sealed class Batches
{
    readonly double[] shares;

    Batches(double[] shares, double total) => (this.shares, Total) = (shares, total);

    public double Total { get; }

    public int Count => shares.Length;

    /// <summary>How many batches hold anything. An interval for a rare event rests on these.</summary>
    public int NonZero => Count - shares.AsSpan().Count(0.0);

    public static Batches operator +(Batches left, Batches right)
    {
        double[] sums = new double[left.Count];
        for (int i = 0; i < sums.Length; i++) sums[i] = left.shares[i] + right.shares[i];
        return new(sums, left.Total + right.Total);
    }

    public static Batches operator -(Batches left, Batches right) => left + right * -1;

    public static Batches operator *(Batches batches, double factor) =>
        new(Array.ConvertAll(batches.shares, share => share * factor), batches.Total * factor);

    /// <summary>Corrects the total for what straddles the ends of the measured time, leaving the batches alone.</summary>
    public Batches Plus(double correction) => new(shares, Total + correction);

    /// <summary>The ratio of the totals, with a batch-means interval.</summary>
    public Estimate Per(Batches denominator) =>
        denominator.Total == 0 ? default : BatchMeans.Ratio(Total / denominator.Total, shares, denominator.shares);

    internal static Batches Of(ReadOnlySpan<Int128> exact)
    {
        double[] shares = new double[exact.Length];
        Int128 total = 0;
        for (int i = 0; i < shares.Length; i++) (shares[i], total) = ((double)exact[i], total + exact[i]);
        return new(shares, (double)total);
    }
}
