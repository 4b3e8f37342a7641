namespace Pdes.Models.Queueing;

/// <summary>How many jobs arrive together: one of some equally likely sizes, or a geometric number from 1.</summary>
sealed class BulkSize
{
    const int Largest = 1_000_000;

    readonly int[] sizes;

    BulkSize(int[] sizes, double mean)
    {
        this.sizes = sizes;
        Mean = mean;
    }

    public static BulkSize One { get; } = new([1], 1);

    public double Mean { get; }

    public static BulkSize Read(ScenarioKeys keys, string key)
    {
        if (keys.HasTable(key))
        {
            ScenarioKeys table = keys.Table(key);
            table.Choice("dist", ["geometric"]);
            return new([], table.Number("mean", 1, Largest));
        }

        double[] sizes = keys.Numbers(key, 1, Largest);
        if (!Array.TrueForAll(sizes, double.IsInteger)) keys.Reject(key, "a batch must be a whole number of jobs");
        return new(Array.ConvertAll(sizes, size => (int)size), sizes.Average());
    }

    [MethodImpl(AggressiveInlining)]
    public int Draw(ref RandomStream random)
    {
        if (sizes.Length > 0) return sizes[sizes.Length == 1 ? 0 : random.Next(sizes.Length)];
        int size = 1;
        while (random.NextDouble() * Mean >= 1) size++;
        return size;
    }
}
