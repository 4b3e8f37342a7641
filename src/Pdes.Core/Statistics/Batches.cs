namespace Pdes.Modeling;

/// <summary>A sum over the measured time, with its share in each of up to 64 spans of model time.</summary>
public sealed class Batches
{
    readonly double[] shares;
    readonly bool areIndependent;

    Batches(double[] shares, double total, bool areIndependent) =>
        (this.shares, Total, this.areIndependent) = (shares, total, areIndependent);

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
        return new(sums, left.Total + right.Total, left.areIndependent);
    }

    public static Batches operator -(Batches left, Batches right) => left + right * -1;

    public static Batches operator *(Batches batches, double factor) =>
        new(Array.ConvertAll(batches.shares, share => share * factor), batches.Total * factor, batches.areIndependent);

    /// <summary>
    /// Corrects the total for what straddles the ends of the measured time, leaving the batches alone.
    /// </summary>
    public Batches Plus(double correction) => new(shares, Total + correction, areIndependent);

    /// <summary>The ratio of the totals, with a batch-means interval.</summary>
    public Estimate Per(Batches denominator) =>
        denominator.Total == 0
            ? default
            : BatchMeans.Ratio(Total / denominator.Total, shares, denominator.shares, areIndependent);

    internal static Batches Of(ReadOnlySpan<Int128> exact, bool areIndependent)
    {
        double[] shares = new double[exact.Length];
        Int128 total = 0;
        for (int i = 0; i < shares.Length; i++)
        {
            shares[i] = (double)exact[i];
            total += exact[i];
        }

        return new(shares, (double)total, areIndependent);
    }
}
