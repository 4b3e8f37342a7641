namespace Pdes.Fitting;

/// <summary>
/// Finds the chain for a trace. Likelihood alone would spend the states on what is common, and losses come from what is
/// rare. So chains are started from bursts of several lengths, and the one that queues as the trace does is kept.
/// </summary>
sealed class Fitter
{
    // In rows times rounds: for each chain that is tried, and for the one that is kept.
    const long TrialWork = 3_000_000, FinalWork = 30_000_000;
    const int MostRounds = 100, MostTrialRows = 150_000, FewestRowsOfState = 150, FewestWindows = 40;

    // A simpler chain is kept if its backlogs are as close as this to those of the best.
    const double Tolerance = 0.04;

    static readonly int[] Windows = [1, 6, 40, 250, 1500];
    static readonly double[] Loads = [0.2, 0.4, 0.6, 0.8];

    readonly TraceSample trace;
    readonly double[] works;
    readonly byte[] symbols;
    readonly int symbolCount;
    readonly double[] backlogs;

    Fitter(TraceSample trace)
    {
        this.trace = trace;
        works = trace.Works();
        (byte[] ofGaps, int gapGrades) = Grades.Of(trace.Gaps, GapShares);
        (byte[] ofWorks, int workGrades) = Grades.Of(works, [0.35, 0.7, 0.95]);
        symbols = [.. ofGaps.Zip(ofWorks, (gap, work) => (byte)(gap * workGrades + work))];
        symbolCount = gapGrades * workGrades;
        backlogs = BacklogsOf(row => (trace.Gaps[row], works[row]), trace.Count);
    }

    /// <summary>The long gaps are few, but they hold most of the time.</summary>
    static ReadOnlySpan<double> GapShares => [0.03, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.88, 0.94, 0.97, 0.99, 0.997];

    public static BurstFit Fit(TraceSample trace)
    {
        int[] rows = [.. Enumerable.Range(0, trace.Count).Where(row => IsInTrial(row, trace.Count))];
        var trial = new Fitter(trace.Pick(rows, Array.ConvertAll(rows, row => trace.Gaps[row])));
        (int states, int window) = trial.BestStart();
        return new Fitter(trace).Train(states, window, FinalWork).Fit;
    }

    static bool IsInTrial(int row, int count) => row / HiddenChain.StretchLength % (1 + count / MostTrialRows) == 0;

    (int States, int Window) BestStart()
    {
        int most = Math.Clamp(trace.Count / FewestRowsOfState, 2, StateVector.Length);
        IEnumerable<(int, int)> full = Windows.Where(window => window * FewestWindows <= trace.Count).Select(window => (most, window));
        (int States, int Window)[] starts = [.. new[] { (1, 1), (2, 1), (Math.Min(4, most), 6) }.Union(full)];
        (BurstFit Fit, double Merit)[] tried = Array.ConvertAll(starts, start => Train(start.States, start.Window, TrialWork));
        double[] misses = Array.ConvertAll(tried, one => MissOf(one.Fit));
        if (Environment.GetEnvironmentVariable("FITLOG") is not null)
            for (int i = 0; i < starts.Length; i++) Console.Error.WriteLine($"{starts[i]} miss {misses[i]:0.000} merit {tried[i].Merit:0}");
        return starts.Index().Where(start => misses[start.Index] <= misses.Min() + Tolerance)
            .MaxBy(start => tried[start.Index].Merit).Item;
    }

    /// <summary>The merit is Akaike's: the logarithm of the likelihood, less the parameters.</summary>
    (BurstFit Fit, double Merit) Train(int states, int window, long work)
    {
        var chain = new HiddenChain(symbols, symbolCount, GuessBy(window, states), states);
        int rounds = states == 1 ? 2 : MostRounds;

        // Early rounds need only some of the rows.
        int wholeRounds = (int)Math.Clamp(work / 2 / trace.Count, 2, rounds);
        int oneIn = 1 + trace.Count / MostTrialRows;
        int earlyRounds = (int)Math.Min(rounds - wholeRounds, work / 2 * oneIn / trace.Count);
        for (int round = 0; round < earlyRounds + wholeRounds; round++) chain.Improve(round < earlyRounds ? oneIn : 1);
        return (new(trace, chain.DrawPath()), chain.LogLikelihood * trace.Count - chain.Parameters);
    }

    /// <summary>By the time that so many rows around each take for their work, with most states for the busiest.</summary>
    byte[] GuessBy(int window, int states)
    {
        double[] times = new double[trace.Count + 1], done = new double[trace.Count + 1];
        for (int row = 0; row < trace.Count; row++)
            (times[row + 1], done[row + 1]) = (times[row] + trace.Gaps[row], done[row] + works[row]);
        double least = 1e-3 * (1e-30 + done[^1] / trace.Count);
        double[] paces = new double[trace.Count];
        for (int row = 0; row < trace.Count; row++)
        {
            int first = Math.Clamp(row - window / 2, 0, trace.Count - window);
            paces[row] = (times[first + window] - times[first]) / (least + done[first + window] - done[first]);
        }

        if (states == 2) return Grades.Of(paces, [0.9]).Grades;
        double[] shares = [.. Enumerable.Range(1, states - 1).Select(state => (double)state / states)];
        return Grades.Of(paces, Array.ConvertAll(shares, share => share * share * (3 - 2 * share))).Grades;
    }

    /// <summary>How far its backlogs are from the trace's, as the mean size of the logarithm of their ratio.</summary>
    double MissOf(BurstFit fit)
    {
        const int FewestRows = 400_000;
        var random = new RandomStream(seed: 0, number: 0);
        int row = 0;
        (double, double) Draw(int _)
        {
            row = fit.Next(row, ref random);
            return (fit.Rows.Gaps[row], fit.Rows.WorkOf(row));
        }

        return BacklogsOf(Draw, Math.Max(FewestRows, trace.Count))
            .Zip(backlogs, (own, wanted) => Math.Abs(PortableMath.Log(own / wanted))).Average();
    }

    /// <summary>At each load, the root of the mean square of the work that an arrival leaves in a queue.</summary>
    double[] BacklogsOf(Func<int, (double Gap, double Work)> rowAt, int count)
    {
        double[] speeds = Array.ConvertAll(Loads, load => works.Sum() / trace.Gaps.Sum() / load);
        double[] left = new double[Loads.Length], squares = new double[Loads.Length];
        for (int row = 0; row < count; row++)
        {
            (double gap, double work) = rowAt(row);
            for (int load = 0; load < speeds.Length; load++)
            {
                left[load] = Math.Max(0, left[load] - gap * speeds[load]) + work;
                squares[load] += left[load] * left[load];
            }
        }

        return Array.ConvertAll(squares, sum => Math.Sqrt(sum / count) + double.Epsilon);
    }
}
