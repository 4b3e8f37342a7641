namespace Pdes.Fitting;

/// <summary>
/// A trace as a Markov chain. Each arrival moves it to a state, which then gives one of the trace's own rows. The rows
/// are numbered by state, and within that by gap, so a row's number is all that a source need remember.
/// </summary>
sealed class BurstFit
{
    // A state with more has them in as many groups, each of which gives one.
    const int MostRowsOfState = 4096;

    readonly int[] firstRows;
    readonly byte[] stateOfRow;

    // By state, the chance of moving to each or to one before it.
    readonly double[][] ladders;

    /// <param name="guess">The state of each row of the trace, of which some may be unused.</param>
    public BurstFit(TraceSample trace, byte[] guess)
    {
        Trace = trace;
        byte[] used = [.. guess.Distinct().Order()];
        byte[] numbers = [.. Enumerable.Range(0, used[^1] + 1).Select(state => (byte)Array.IndexOf(used, (byte)state))];
        Path = Array.ConvertAll(guess, state => numbers[state]);
        Moves = [.. used.Select(_ => new double[used.Length])];

        // The last row leads to the first, so that each state is as common as it is in the trace.
        for (int row = 0; row < Path.Length; row++) Moves[Path[row]][Path[(row + 1) % Path.Length]]++;
        Visits = Array.ConvertAll(Moves, counts => counts.Sum());
        ladders = [.. Moves.Select(LadderOf)];
        Moves = [.. Moves.Select((counts, state) => Array.ConvertAll(counts, count => count / Visits[state]))];

        (int Row, double Gap)[][] pools = [.. used.Select((_, state) => Pool(state))];
        (int Row, double Gap)[] all = [.. pools.SelectMany(pool => pool)];
        Rows = trace.Pick(Array.ConvertAll(all, one => one.Row), Array.ConvertAll(all, one => one.Gap));
        stateOfRow = [.. pools.SelectMany((pool, state) => Enumerable.Repeat((byte)state, pool.Length))];
        firstRows =
            [.. Enumerable.Range(0, pools.Length + 1).Select(state => pools.Take(state).Sum(pool => pool.Length))];

        double[] LadderOf(double[] counts, int state) =>
            [.. counts.Select((_, to) => counts[..(to + 1)].Sum() / Visits[state])];
    }

    public TraceSample Trace { get; }

    /// <summary>The state of each row of <see cref="Trace"/>.</summary>
    public byte[] Path { get; }

    /// <summary>Those that the states give.</summary>
    public TraceSample Rows { get; }

    /// <summary>The chance of a move from each state to each.</summary>
    public double[][] Moves { get; }

    /// <summary>The rows of the trace that each state has.</summary>
    public double[] Visits { get; }

    public int States => Moves.Length;

    [MethodImpl(AggressiveInlining)]
    public int StateOf(int row) => stateOfRow[row];

    public Range RowsOf(int state) => firstRows[state]..firstRows[state + 1];

    public IEnumerable<int> EachRowOf(int state) =>
        Enumerable.Range(firstRows[state], firstRows[state + 1] - firstRows[state]);

    /// <summary>The share of all arrivals that a row makes.</summary>
    public double ShareOf(int row) =>
        Visits[StateOf(row)] / Path.Length / (firstRows[StateOf(row) + 1] - firstRows[StateOf(row)]);

    [MethodImpl(AggressiveInlining)]
    public int Next(int row, ref RandomStream random)
    {
        int state = 0;
        double uniform = random.NextDouble();
        foreach (double step in ladders[stateOfRow[row]]) state += uniform > step ? 1 : 0;
        return firstRows[state] + random.Next(firstRows[state + 1] - firstRows[state]);
    }

    /// <summary>A group gives its mean gap, and the row whose work best keeps the mean of that.</summary>
    (int Row, double Gap)[] Pool(int state)
    {
        int[] rows = new int[(int)Visits[state]];
        for (int row = 0, found = 0; found < rows.Length; row++)
            if (Path[row] == state) rows[found++] = row;

        // The sort is not stable, so the row's number goes into the key, below the digits of the gap that count.
        long[] keys =
            Array.ConvertAll(rows, row => BitConverter.DoubleToInt64Bits(Trace.Gaps[row]) >> 21 << 21 | (uint)row);
        Array.Sort(keys, rows);
        var pool = new (int, double)[Math.Min(rows.Length, MostRowsOfState)];
        double owed = 0, width = (double)rows.Length / pool.Length;
        for (int group = 0; group < pool.Length; group++)
        {
            (double from, double to) = (group * width, Math.Min(rows.Length, (group + 1) * width));
            double gap = 0;
            for (int at = (int)from; at < to; at++)
            {
                double weight = (Math.Min(to, at + 1) - Math.Max(from, at)) / width;
                gap += weight * Trace.Gaps[rows[at]];
                owed += weight * Trace.WorkOf(rows[at]);
            }

            int chosen = Choose(rows[(int)from..(int)Math.Ceiling(to)], group, owed);
            owed -= Trace.WorkOf(chosen);
            pool[group] = (chosen, gap);
        }

        return pool;
    }

    /// <summary>
    /// The groups take turns through the quantiles of their work, so that together they keep its shape. Only one other
    /// row may stand in for the sake of the mean, as the best of many would always be a middling one.
    /// </summary>
    int Choose(int[] rows, int group, double owed)
    {
        const double GoldenRatio = 0.6180339887498949;
        int rank = (int)((group * GoldenRatio + 0.5) % 1 * rows.Length);
        (int one, int other) = (rows.OrderBy(Trace.WorkOf).ElementAt(rank), rows[0]);
        double spread = 8 * Math.Abs(Trace.WorkOf(one) - Trace.WorkOf(other));
        bool isOtherBetter = Math.Abs(owed - Trace.WorkOf(other)) < Math.Abs(owed - Trace.WorkOf(one));
        return isOtherBetter && Math.Abs(owed) > spread ? other : one;
    }
}
