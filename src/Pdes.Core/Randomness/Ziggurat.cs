namespace Pdes.Randomness;

/// <summary>
/// Marsaglia and Tsang's ziggurat for the unit exponential: 256 layers of equal area cover the density, and 98 draws
/// in 100 cost one look-up and one product. An LP waits for each draw, so for it this beats a logarithm.
/// </summary>
readonly unsafe struct Ziggurat
{
    /// <summary>The largest value that <see cref="TryQuickly"/> gives.</summary>
    public const double TailStart = 7.69711747013104972;

    const int Layers = 256;

    static readonly double* SharedWidths = LayerWidths();

    // An instance field, as code compiled ahead of first use would have to check the static one on every draw.
    readonly double* widths;

    public Ziggurat() => widths = SharedWidths;

    /// <summary>Whether the first point lies under the layer above, and so surely under the density.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool TryQuickly(ulong counter, out double x)
    {
        ulong bits = SplitMix.Mix(counter);
        double* layer = widths + (byte)bits;
        x = (BitConverter.UInt64BitsToDouble(bits >> 12 | DoubleBits.One) - 1) * layer[0];
        return x < layer[1];
    }

    [MethodImpl(AggressiveOptimization)]
    public double Draw(ulong counter)
    {
        for (double shift = 0; ; counter += SplitMix.SideStep)
        {
            if (TryQuickly(counter, out double x)) return shift + x;
            int layer = (byte)SplitMix.Mix(counter);
            if (layer == 0)
            {
                // The tail is the whole law again, shifted.
                shift += TailStart;
                continue;
            }

            double* heights = widths + Layers + 1 + layer;
            double y = heights[0] + OneLane.Uniform(~counter).Value * (heights[1] - heights[0]);
            if (y < PortableMath.Exp<OneLane>(-x).Value) return shift + x;
        }
    }

    /// <summary>Each layer's width from the bottom up, then the height at which each starts.</summary>
    static double* LayerWidths()
    {
        const int Bytes = 2 * (Layers + 1) * sizeof(double);
        double* table = (double*)RuntimeHelpers.AllocateTypeAssociatedMemory(typeof(Ziggurat), Bytes);
        double* heights = table + Layers + 1;
        table[0] = TailStart + 1;
        table[1] = TailStart;
        heights[1] = PortableMath.Exp(-TailStart);
        double area = table[0] * heights[1];
        for (int layer = 2; layer < Layers; layer++)
        {
            heights[layer] = heights[layer - 1] + area / table[layer - 1];
            table[layer] = -PortableMath.Log(heights[layer]);
        }

        (table[Layers], heights[Layers]) = (0, 1);
        return table;
    }
}
