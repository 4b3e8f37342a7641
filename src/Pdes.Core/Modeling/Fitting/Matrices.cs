namespace Pdes.Fitting;

/// <summary>Small square matrices with nothing below 0. A library's last digits would follow the host.</summary>
static class Matrices
{
    /// <summary>
    /// The matrix squared so many times, as one whose largest row adds up to 1, and what that leaves out.
    /// </summary>
    public static (double[][] Scaled, double LogScale) Power(double[][] matrix, int squarings)
    {
        double logScale = 0;
        matrix = Array.ConvertAll(matrix, row => row.ToArray());
        for (int done = 0; ; done++)
        {
            double largest = Math.Max(1e-300, matrix.Max(row => row.Sum()));
            foreach (double[] row in matrix)
                for (int column = 0; column < row.Length; column++) row[column] /= largest;
            logScale += PortableMath.Log(largest);
            if (done == squarings) return (matrix, logScale);
            matrix = Squared(matrix);
            logScale *= 2;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    static double[][] Squared(double[][] matrix)
    {
        double[][] product = Array.ConvertAll(matrix, row => new double[row.Length]);
        for (int row = 0; row < matrix.Length; row++)
        {
            for (int middle = 0; middle < matrix.Length; middle++)
                for (int column = 0; column < matrix.Length; column++)
                    product[row][column] += matrix[row][middle] * matrix[middle][column];
        }

        return product;
    }
}
