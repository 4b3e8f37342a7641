namespace Pdes.Fitting;

/// <summary>
/// Finds the chain for a trace. Likelihood alone would spend the states on what is common, and losses come from what is
/// rare. So chains are started from bursts of several lengths, and the one that queues as the trace does is kept.
/// </summary>
sealed class Fitter
{
    // In symbols times rounds: for each chain that is tried, and for the one that is kept.
    const long TrialWork = 2_000_000, FinalWork = 30_000_000;
    const int MostRounds = 150, MostTrialRows = 150_000, FewestRowsOfState = 150, FewestWindows = 40;

    // Backlogs that are this close to those of the closest chain leave the choice to the likelihood.
    const double Tolerance = 0.04;

    static readonly int[] Windows = [1, 8, 40, 200, 1000], Blocks = [8, 32];

    readonly TraceSample trace;
    readonly double[] works;

    // Of the rows before each.
    readonly double[] times, done;

    Fitter(TraceSample trace)
    {
        this.trace = trace;
        works = trace.Works();
        (times, done) = (new double[trace.Count + 1], new double[trace.Count + 1]);
        for (int row = 0; row < trace.Count; row++)
            (times[row + 1], done[row + 1]) = (times[row] + trace.Gaps[row], done[row] + works[row]);
    }

    /// <summary>The long gaps are few, but they hold most of the time.</summary>
    static ReadOnlySpan<double> GapShares =>
        [0.03, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.88, 0.94, 0.97, 0.99, 0.997];

    /// <summary>The quick blocks are few, but they bring the losses.</summary>
    static ReadOnlySpan<double> PaceShares =>
        [0.001, 0.004, 0.01, 0.025, 0.05, 0.1, 0.17, 0.25, 0.35, 0.45, 0.55, 0.65, 0.75, 0.85, 0.92, 0.97, 0.99];

    public static BurstFit Fit(TraceSample trace)
    {
        int oneIn = 1 + trace.Count / MostTrialRows;
        int[] rows = [.. Enumerable.Range(0, trace.Count).Where(row => row / HiddenChain.StretchLength % oneIn == 0)];
        var trial = new Fitter(trace.Pick(rows, Array.ConvertAll(rows, row => trace.Gaps[row])));
        return new Fitter(trace).Train(trial.BestStart(), FinalWork).Fit;
    }

    Start BestStart()
    {
        Start[] starts = [.. Starts().Distinct().Where(start => start.Window * FewestWindows <= trace.Count)];
        var backlogs = new Backlogs(trace);
        (double Miss, double Merit)[] tried = [.. starts.Select(start => Train(start, TrialWork))
            .Select(one => (backlogs.MissOf(one.Fit), one.Merit))];

        // Likelihoods can be compared only for one length of block.
        double least = tried.Min(one => one.Miss);
        return starts.Index().Where(start => tried[start.Index].Miss <= least + Tolerance)
            .MaxBy(start => (-start.Item.Block, tried[start.Index].Merit)).Item;
    }

    IEnumerable<Start> Starts()
    {
        int most = Math.Clamp(trace.Count / FewestRowsOfState, 2, StateVector.Length);
        int half = Math.Min(most, StateVector.Length / 2);
        return
        [
            new(States: 1, Window: 1), new(States: 2, Window: 1), new(half, Start.ByAge),
            .. Windows.Select(window => new Start(most, window)),
            .. Windows.Skip(1).Select(window => new Start(half, window)),
            .. Blocks.SelectMany(block => new Start[] { new(half, 2 * block, block), new(most, 4 * block, block) }),
        ];
    }

    /// <summary>The merit is Akaike's: the logarithm of the likelihood, less the parameters.</summary>
    (BurstFit Fit, double Merit) Train(Start start, long work)
    {
        (int states, int window, int block) = start;
        (byte[] symbols, int symbolCount) = block == 1 ? SymbolsOfRows() : Grades.Of(Paces(block, block), PaceShares);
        byte[] guess = window == Start.ByAge ? GuessByAge(states) : Guess(Paces(window, block), states);
        var chain = new HiddenChain(symbols, symbolCount, guess, states);

        // Early rounds need only some of the rows.
        int rounds = states == 1 ? 2 : MostRounds, oneIn = 1 + symbols.Length / MostTrialRows;
        int wholeRounds = (int)Math.Clamp(work / 2 / symbols.Length, 2, rounds);
        int earlyRounds = (int)Math.Min(rounds - wholeRounds, work / 2 * oneIn / symbols.Length);
        for (int round = 0; round < earlyRounds + wholeRounds; round++) chain.Improve(round < earlyRounds ? oneIn : 1);

        byte[] ofBlocks = chain.DrawPath();
        byte[] path = [.. Enumerable.Range(0, trace.Count).Select(row => ofBlocks[row / block])];
        return (new(trace, path), chain.LogLikelihood * symbols.Length - chain.Parameters);
    }

    (byte[] Symbols, int Count) SymbolsOfRows()
    {
        (byte[] ofGaps, int gapGrades) = Grades.Of(trace.Gaps, GapShares);
        (byte[] ofWorks, int workGrades) = Grades.Of(works, [0.35, 0.7, 0.95]);
        return ([.. ofGaps.Zip(ofWorks, (gap, work) => (byte)(gap * workGrades + work))], gapGrades * workGrades);
    }

    /// <summary>For each block, the time that the rows of a window around it take for their work.</summary>
    double[] Paces(int window, int block)
    {
        double leastWork = 1e-3 * (1e-30 + done[^1] / trace.Count);
        double[] paces = new double[(trace.Count + block - 1) / block];
        for (int index = 0; index < paces.Length; index++)
        {
            int first = Math.Clamp(index * block + block / 2 - window / 2, 0, trace.Count - window);
            paces[index] = (times[first + window] - times[first]) / (leastWork + done[first + window] - done[first]);
        }

        return paces;
    }

    /// <summary>The quickest and the slowest get the most states. Of just two, one is for the pauses.</summary>
    static byte[] Guess(double[] paces, int states)
    {
        IEnumerable<double> even = Enumerable.Range(1, states - 1).Select(state => (double)state / states);
        double[] shares = states == 2 ? [0.9] : [.. even.Select(share => share * share * (3 - 2 * share))];
        return Grades.Of(paces, shares).Grades;
    }

    /// <summary>By the rows since the last pause, for bursts that are of much the same length.</summary>
    byte[] GuessByAge(int states)
    {
        const double GapsInPause = 8;
        double pause = GapsInPause * trace.Gaps.Order().ElementAt(trace.Count / 2);
        double[] ages = new double[trace.Count];
        for (int row = 1; row < ages.Length; row++) ages[row] = trace.Gaps[row] > pause ? 0 : ages[row - 1] + 1;
        byte[] grades =
            Grades.Of(ages, [.. Enumerable.Range(1, states - 2).Select(state => state / (states - 1.0))]).Grades;
        return [.. ages.Zip(grades, (age, grade) => (byte)(age == 0 ? 0 : Math.Min(states - 1, 1 + grade)))];
    }

    /// <param name="Window">The rows whose pace gives the first guess at a state.</param>
    /// <param name="Block">
    /// The rows that make one symbol. With more than one, the chain cannot lose itself in a fine pattern, such as that
    /// of sources with constant gaps.
    /// </param>
    readonly record struct Start(int States, int Window, int Block = 1)
    {
        /// <summary>In place of a window.</summary>
        public const int ByAge = 0;
    }
}
