namespace Pdes.Contract;

/// <summary>One rank's figures, or those of all ranks together. One is present once it has been set.</summary>
sealed class Figures
{
    // Every result has these.
    readonly List<Figure> present = [Figure.Events, Figure.NullMessages, Figure.Rollbacks];
    readonly List<long> values = [0, 0, 0];

    public IReadOnlyList<Figure> Present => present;

    /// <summary>The share of the events run that were not undone.</summary>
    public double Efficiency => this[Figure.Events] == 0 ? 1 : (double)this[Figure.Events] / EventsRun;

    public double MeanRollbackLength =>
        this[Figure.Rollbacks] == 0 ? 0 : (double)this[Figure.RolledBackEvents] / this[Figure.Rollbacks];

    public long EventsRun => this[Figure.Events] + this[Figure.RolledBackEvents];

    public long this[Figure figure]
    {
        get => present.IndexOf(figure) is >= 0 and var index ? values[index] : 0;
        set
        {
            if (!present.Contains(figure))
            {
                present.Add(figure);
                values.Add(0);
            }

            values[present.IndexOf(figure)] = value;
        }
    }

    public static Figures Combine(IEnumerable<Figures> ranks)
    {
        var all = new Figures();
        foreach (Figures rank in ranks)
        {
            foreach (Figure figure in rank.Present)
                all[figure] = figure.IsLargestOfRanks
                    ? Math.Max(all[figure], rank[figure])
                    : all[figure] + rank[figure];
        }

        return all;
    }

    public static Figures Read(ref MessagePackReader reader)
    {
        var figures = new Figures();
        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            var figure = new Figure(reader.ReadString()!, reader.ReadBoolean(), reader.ReadBoolean());
            figures[figure] = reader.ReadInt64();
        }

        return figures;
    }

    /// <summary>Adds those of another part of the same rank's run.</summary>
    public void Add(Figures other)
    {
        foreach (Figure figure in other.Present)
            this[figure] = figure.IsPeak ? Math.Max(this[figure], other[figure]) : this[figure] + other[figure];
    }

    public void Write(ref MessagePackWriter writer)
    {
        writer.Write(present.Count);
        foreach (Figure figure in present)
        {
            writer.Write(figure.Name);
            writer.Write(figure.IsLargestOfRanks);
            writer.Write(figure.IsPeak);
            writer.Write(this[figure]);
        }
    }
}
