namespace Pdes.Fitting;

/// <summary>A hidden Markov chain over the symbols of a trace's rows, which Baum and Welch's method improves.</summary>
sealed class HiddenChain
{
    const int Most = StateVector.Length;

    /// <summary>The rows that are worked on at a time.</summary>
    public const int StretchLength = 8192;

    // No chance falls to 0, from which it could not recover, or so near it that arithmetic gets slow.
    const double LeastMove = 1e-8, LeastSymbol = 1e-6;

    readonly byte[] symbols;
    readonly int states, symbolCount;
    readonly StateVector[] moves = new StateVector[Most], movesBack = new StateVector[Most];
    readonly StateVector[] emissions;
    readonly StateVector[] forward = new StateVector[StretchLength];
    readonly float[] scales = new float[StretchLength];

    /// <param name="guess">A first state for each row.</param>
    public HiddenChain(byte[] symbols, int symbolCount, byte[] guess, int states)
    {
        const double Doubt = 1e-3;
        (this.symbols, this.symbolCount, this.states) = (symbols, symbolCount, states);
        emissions = new StateVector[symbolCount];
        var counts = new Counts(symbolCount);
        for (int row = 1; row < symbols.Length; row++)
        {
            counts.Moves[guess[row - 1], guess[row]]++;
            counts.Symbols[guess[row], symbols[row]]++;
        }

        Adopt(counts, Doubt / states, Doubt);
    }

    /// <summary>Of the rows that the last round saw, for each of them.</summary>
    public double LogLikelihood { get; private set; }

    public int Parameters => states * (states - 1 + symbolCount - 1);

    StateVector Anywhere => StateVector.Of(state => state < states ? 1.0 / states : 0);

    /// <summary>One round, on one stretch in so many.</summary>
    public void Improve(int oneIn)
    {
        var counts = new Counts(symbolCount);
        StateVector before = Anywhere;
        double logLikelihood = 0;
        int rows = 0;
        for (int first = 0; first < symbols.Length; first += oneIn * StretchLength)
        {
            ReadOnlySpan<byte> stretch = StretchAt(first);
            logLikelihood += Forward(stretch, oneIn == 1 ? before : Anywhere);
            before = forward[stretch.Length - 1];
            rows += stretch.Length;
            Backward(stretch, counts);
        }

        LogLikelihood = logLikelihood / rows;
        Adopt(counts, LeastMove, LeastSymbol);
    }

    /// <summary>A state for each row, drawn as likely as all the rows make it.</summary>
    public byte[] DrawPath()
    {
        var starts = new List<StateVector> { Anywhere };
        for (int first = 0; first + StretchLength < symbols.Length; first += StretchLength)
        {
            Forward(StretchAt(first), starts[^1]);
            starts.Add(forward[^1]);
        }

        var random = new RandomStream(seed: 0, number: 0);
        byte[] path = new byte[symbols.Length];
        StateVector leadsOn = StateVector.All(1);
        for (int index = starts.Count - 1; index >= 0; index--)
        {
            int first = index * StretchLength;
            Forward(StretchAt(first), starts[index]);
            for (int row = StretchAt(first).Length - 1; row >= 0; row--)
            {
                path[first + row] = Draw(forward[row] * leadsOn, random.NextDouble());
                leadsOn = movesBack[path[first + row]];
            }
        }

        return path;
    }

    byte Draw(StateVector weights, double uniform)
    {
        double left = uniform * weights.Sum();
        byte state = 0;
        for (; state < states - 1; state++)
        {
            left -= StateVector.ValuesOf(in weights)[state];
            if (left < 0) break;
        }

        return state;
    }

    ReadOnlySpan<byte> StretchAt(int first) => symbols.AsSpan(first, Math.Min(StretchLength, symbols.Length - first));

    /// <summary>
    /// Finds the chances of the states given the rows so far, and returns the logarithm of the rows' own.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    double Forward(ReadOnlySpan<byte> stretch, StateVector chances)
    {
        double logChance = 0, product = 1;
        for (int row = 0; row < stretch.Length; row++)
        {
            StateVector joint = StateVector.Mix(in chances, moves) * emissions[stretch[row]];
            float chance = joint.Sum();
            scales[row] = 1 / chance;
            forward[row] = chances = joint * scales[row];
            product *= chance;
            if (product > 1e-200) continue;
            logChance += PortableMath.Log(product);
            product = 1;
        }

        return logChance + PortableMath.Log(product);
    }

    [MethodImpl(AggressiveOptimization)]
    void Backward(ReadOnlySpan<byte> stretch, Counts counts)
    {
        Span<StateVector> pairs = stackalloc StateVector[Most], seen = stackalloc StateVector[symbolCount];
        pairs.Clear();
        seen.Clear();
        StateVector later = StateVector.All(1);
        for (int row = stretch.Length - 1; row > 0; row--)
        {
            seen[stretch[row]] += forward[row] * later;
            StateVector arriving = later * emissions[stretch[row]] * scales[row];
            ReadOnlySpan<float> before = StateVector.ValuesOf(in forward[row - 1]);
            for (int from = 0; from < states; from++) pairs[from] += arriving * before[from];
            later = StateVector.Mix(in arriving, movesBack);
        }

        for (int state = 0; state < states; state++)
        {
            StateVector made = pairs[state] * moves[state];
            for (int to = 0; to < states; to++) counts.Moves[state, to] += StateVector.ValuesOf(in made)[to];
            for (int symbol = 0; symbol < symbolCount; symbol++)
                counts.Symbols[state, symbol] += StateVector.ValuesOf(in seen[symbol])[state];
        }
    }

    void Adopt(Counts counts, double leastMove, double leastSymbol)
    {
        double[][] byState = Shares(counts.Moves, states, leastMove);
        double[][] ofSymbols = Shares(counts.Symbols, symbolCount, leastSymbol);
        double Move(int from, int to) => from < states && to < states ? byState[from][to] : 0;
        for (int state = 0; state < Most; state++)
        {
            moves[state] = StateVector.Of(to => Move(state, to));
            movesBack[state] = StateVector.Of(from => Move(from, state));
        }

        for (int symbol = 0; symbol < symbolCount; symbol++)
            emissions[symbol] = StateVector.Of(state => state < states ? ofSymbols[state][symbol] : 0);
    }

    double[][] Shares(double[,] counts, int width, double least) => [.. Enumerable.Range(0, states).Select(state =>
    {
        double[] own = [.. Enumerable.Range(0, width).Select(column => counts[state, column])];
        double floor = least * (own.Sum() + 1);
        double sum = own.Sum() + width * floor;
        return Array.ConvertAll(own, count => (count + floor) / sum);
    })];

    sealed class Counts(int symbolCount)
    {
        public double[,] Moves { get; } = new double[Most, Most];

        public double[,] Symbols { get; } = new double[Most, symbolCount];
    }
}
