import { EigenvalueDecomposition, Matrix } from 'ml-matrix';

export type Square = readonly (readonly number[])[];

export function dot(a: readonly number[], b: readonly number[]): number {
  return a.reduce((sum, value, index) => sum + value * b[index]!, 0);
}

/** The sample covariance of the columns. */
export function covarianceOf(observations: number[][]): number[][] {
  const centred = new Matrix(observations).center('column');
  return centred
    .transpose()
    .mmul(centred)
    .div(observations.length - 1)
    .to2DArray();
}

/** The standard deviation of a weighted sum. */
export function deviationOf(weights: readonly number[], covariance: Square): number {
  return Math.sqrt(
    Math.max(
      0,
      dot(
        weights,
        covariance.map((row) => dot(row, weights)),
      ),
    ),
  );
}

/** A symmetric matrix's eigenvalues, largest first. Each vector has length 1, and its largest entry is positive. */
export function eigenpairs(symmetric: Square): { value: number; vector: number[] }[] {
  const matrix = new Matrix(symmetric.map((row) => [...row]));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
  return realEigenvalues
    .map((value, column) => {
      const vector = eigenvectorMatrix.getColumn(column);
      const sign = Math.max(...vector) >= -Math.min(...vector) ? 1 : -1;
      return { value, vector: vector.map((entry) => sign * entry + 0) };
    })
    .sort((a, b) => b.value - a.value);
}

/**
 * The share of a flow to place at the earlier of two maturities so that its variance is kept. `elapsed` is how far it
 * lies from the earlier to the later, and sets its own deviation between theirs.
 */
export function varianceKeepingShare(early: number, late: number, correlation: number, elapsed: number): number {
  const [own, joint] = [early + elapsed * (late - early), correlation * early * late];
  const [square, half, constant] = [early ** 2 + late ** 2 - 2 * joint, joint - late ** 2, late ** 2 - own ** 2];
  if (elapsed === 0 || square <= 1e-12 * late ** 2) return 1 - elapsed;
  const root = Math.sqrt(Math.max(0, half ** 2 - square * constant));
  return (-half + (early <= late ? -root : root)) / square;
}
