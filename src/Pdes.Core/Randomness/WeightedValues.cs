namespace Pdes.Randomness;

/// <summary>Values with their chances, the longest first so that sums over the far tail keep their digits.</summary>
sealed class WeightedValues
{
    readonly (double Value, double Chance)[] entries;

    /// <summary>A value of weight 0 is left out, so that it is not the minimum either.</summary>
    public WeightedValues(double[] values, double[] weights)
    {
        double heaviest = weights.Max();
        double total = weights.Aggregate(0.0, (sum, weight) => sum + weight / heaviest);
        entries =
        [
            .. values.Zip(weights, (value, weight) => (Value: value, Chance: weight / heaviest / total))
                .Where(entry => entry.Chance > 0)
                .OrderByDescending(entry => entry.Value),
        ];
        Mean = Math.Clamp(MeanOf(value => value), Min, entries[0].Value);
    }

    public double Mean { get; }

    public double Min => entries[^1].Value;

    public double Max => entries[0].Value;

    public double Cv => Mean == 0 ? 0 : Math.Sqrt(MeanOf(value => (value / Mean - 1) * (value / Mean - 1)));

    /// <inheritdoc cref="Distribution.RarityOfLongDraws"/>
    public double RarityOfLongDraws()
    {
        double squareLeft = MeanOf(value => value * value) / 2;
        double chanceSoFar = 0;
        foreach ((double value, double chance) in entries)
        {
            chanceSoFar += chance;
            squareLeft -= chance * value * value;
            if (squareLeft <= 0) break;
        }

        return Math.Max(1, 1 / chanceSoFar);
    }

    public ScalarLaw InTicks(TimeScale time)
    {
        long least = time.ToTicks(Min);
        double[] lengths = Array.ConvertAll(entries, entry => (double)(time.ToTicks(entry.Value) - least));
        double[] chanceOfFirst = new double[entries.Length + 1];
        for (int count = 1; count <= entries.Length; count++)
            chanceOfFirst[count] = chanceOfFirst[count - 1] + entries[count - 1].Chance;
        return new Law(lengths, chanceOfFirst);
    }

    double MeanOf(Func<double, double> function) =>
        entries.Aggregate(0.0, (sum, entry) => sum + entry.Chance * function(entry.Value));

    /// <param name="chanceOfFirst">By a count of lengths, the chance that a draw is one of the first so many.</param>
    sealed class Law(double[] lengths, double[] chanceOfFirst) : ScalarLaw
    {
        [MethodImpl(AggressiveOptimization)]
        public override double Draw(ref RandomStream random) => OneOfFirst(lengths.Length, random.NextDouble());

        [MethodImpl(AggressiveOptimization)]
        public override double DrawBeyond(double passed, ref RandomStream random)
        {
            int count = CountAbove(Math.BitDecrement(passed));
            return count == 0 ? passed : OneOfFirst(count, random.NextDouble());
        }

        public override double Survival(double length) => chanceOfFirst[CountAbove(length)] / chanceOfFirst[^1];

        [MethodImpl(AggressiveInlining)]
        double OneOfFirst(int count, double uniform)
        {
            double point = uniform * chanceOfFirst[count];
            int index = 0;
            for (int last = count - 1; index < last;)
            {
                int middle = (index + last) / 2;
                if (chanceOfFirst[middle + 1] <= point) index = middle + 1;
                else last = middle;
            }

            return lengths[index];
        }

        [MethodImpl(AggressiveInlining)]
        int CountAbove(double length)
        {
            int count = 0;
            for (int past = lengths.Length; count < past;)
            {
                int middle = (count + past) / 2;
                if (lengths[middle] > length) count = middle + 1;
                else past = middle;
            }

            return count;
        }
    }
}
