using System.Runtime.Intrinsics;

namespace Pdes.Fitting;

/// <summary>A number for each hidden state. Its width is fixed, so that every host rounds alike.</summary>
readonly struct StateVector(Vector256<float> lower, Vector256<float> upper)
{
    public const int Length = 16;

    readonly Vector256<float> lower = lower, upper = upper;

    [MethodImpl(AggressiveInlining)]
    public static StateVector All(float value) => new(Vector256.Create(value), Vector256.Create(value));

    public static StateVector Of(Func<int, double> valueOf)
    {
        float[] values = [.. Enumerable.Range(0, Length).Select(state => (float)valueOf(state))];
        return new(Vector256.Create(values), Vector256.Create(values, Length / 2));
    }

    [MethodImpl(AggressiveInlining)]
    public static StateVector operator +(StateVector one, StateVector other) =>
        new(one.lower + other.lower, one.upper + other.upper);

    [MethodImpl(AggressiveInlining)]
    public static StateVector operator *(StateVector one, StateVector other) =>
        new(one.lower * other.lower, one.upper * other.upper);

    [MethodImpl(AggressiveInlining)]
    public static StateVector operator *(StateVector vector, float factor) => vector * All(factor);

    [MethodImpl(AggressiveInlining)]
    public static ReadOnlySpan<float> ValuesOf(ref readonly StateVector vector) =>
        MemoryMarshal.CreateReadOnlySpan(ref Unsafe.As<StateVector, float>(ref Unsafe.AsRef(in vector)), Length);

    /// <summary>The sum of the rows, each times its weight.</summary>
    [MethodImpl(AggressiveInlining)]
    public static StateVector Mix(ref readonly StateVector weights, ReadOnlySpan<StateVector> rows)
    {
        ReadOnlySpan<float> weight = ValuesOf(in weights);
        rows = rows[..Length];
        StateVector even = default, odd = default;
        for (int row = 0; row < Length; row += 4)
        {
            even += rows[row] * weight[row] + rows[row + 1] * weight[row + 1];
            odd += rows[row + 2] * weight[row + 2] + rows[row + 3] * weight[row + 3];
        }

        return even + odd;
    }

    [MethodImpl(AggressiveInlining)]
    public float Sum()
    {
        Vector256<float> eight = lower + upper;
        Vector128<float> four = eight.GetLower() + eight.GetUpper();
        return four[0] + four[1] + (four[2] + four[3]);
    }
}
