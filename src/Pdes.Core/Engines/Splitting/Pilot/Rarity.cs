namespace Pdes.Engines.Splitting;

/// <summary>
/// How rare each importance is, as far as a pilot has climbed. It keeps marks about a halving apart, and pools what
/// all rounds have seen of the step from each to the next.
/// </summary>
sealed class Rarity
{
    const int FewestWitnesses = 10;

    // Splitting begins this many halvings late, so that the main path's time is not multiplied more than need be.
    const int HalvingsBeforeLevels = 1;

    readonly List<Mark> marks = [];

    public double[] Marks => [.. marks.Select(mark => mark.Importance)];

    /// <summary>The share of all stages that end at a level or above it.</summary>
    public static double ChanceOf(int level) => Math.ScaleB(1, -level - HalvingsBeforeLevels);

    /// <summary>Takes a round that was run with these marks. Returns whether it found any higher ones.</summary>
    public bool Learn(Census census, Levels levels)
    {
        for (int index = 0; index < marks.Count; index++)
        {
            // Back to plain counts, so that a round weighs as much as it has seen here.
            double paths = index == 0 ? 1 : Math.ScaleB(1, levels.At(marks[index - 1].Importance));
            marks[index].Tried += paths * census.StagesPast(index);
            marks[index].Passed += paths * census.StagesPast(index + 1);
        }

        int known = marks.Count;
        Extend(census, Math.ScaleB(1, levels.Top));
        return marks.Count > known;
    }

    /// <summary>Each level is half as common as the one below, so all get the same work.</summary>
    public Levels ToLevels()
    {
        var thresholds = new List<double>();
        double halvingsBelow = 0;
        for (int index = 0; index < marks.Count; index++)
        {
            Mark mark = marks[index];
            double below = marks[Math.Max(0, index - 1)].Importance;
            double step = PortableMath.Log(mark.Tried / mark.Passed) / PortableMath.Log(2);
            while (thresholds.Count < Levels.Most && NextHalvings() <= halvingsBelow + step)
            {
                double share = (NextHalvings() - halvingsBelow) / step;
                thresholds.Add(Math.Min(mark.Importance, below + share * (mark.Importance - below)));
            }

            halvingsBelow += step;
        }

        return new([.. thresholds]);

        int NextHalvings() => thresholds.Count + 1 + HalvingsBeforeLevels;
    }

    /// <summary>Adds a mark at each halving among the outliers, as far as enough paths bear it out.</summary>
    void Extend(Census census, double paths)
    {
        Outlier[] outliers = [.. census.Outliers];
        double[] importances = Array.ConvertAll(outliers, outlier => outlier.Importance);
        Array.Sort(importances, outliers);
        double listed = 0;
        foreach (Outlier outlier in outliers) listed += outlier.Weight;

        int supported = LastSupported(outliers);
        double atLastMark = census.StagesPast(marks.Count);
        double left = census.OutlierWeight;
        for (int index = 0; index <= supported; index++)
        {
            bool isNewValue = index == 0 || importances[index] > importances[index - 1];
            bool isHighest = importances[index] == importances[^1];
            if (isNewValue && (left <= atLastMark / 2 || (isHighest && left < 0.99 * atLastMark)))
            {
                marks.Add(new(importances[index]) { Tried = paths * atLastMark, Passed = paths * left });
                atLastMark = left;
            }

            left -= outliers[index].Weight * census.OutlierWeight / listed;
        }
    }

    /// <summary>The last outlier at or past which enough different paths were seen; -1 if there is none.</summary>
    static int LastSupported(Outlier[] sorted)
    {
        var witnesses = new HashSet<long>();
        for (int index = sorted.Length - 1; index >= 0; index--)
        {
            witnesses.Add(sorted[index].Walker);
            if (witnesses.Count >= FewestWitnesses) return index;
        }

        return -1;
    }

    /// <summary>Of the stages at the mark below, so many were at this one too.</summary>
    sealed class Mark(double importance)
    {
        public double Importance => importance;

        public double Tried { get; set; }

        public double Passed { get; set; }
    }
}
