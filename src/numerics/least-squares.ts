import { CholeskyDecomposition, Matrix } from "ml-matrix";

/** The weighted normal equations JᵀWJ · step = JᵀWr, gathered one observation at a time. */
export class NormalEquations {
  readonly #size: number;
  /** Only the lower triangle is filled. */
  readonly #matrix: Float64Array;
  readonly #vector: Float64Array;

  constructor(size: number) {
    this.#size = size;
    this.#matrix = new Float64Array(size * size);
    this.#vector = new Float64Array(size);
  }

  /** `gradient` holds the model's derivative by each parameter; `residual` is data less model. */
  add(gradient: Float64Array, residual: number, weight: number): void {
    const size = this.#size;
    for (let row = 0; row < size; row++) {
      const weighted = weight * gradient[row];
      this.#vector[row] += weighted * residual;
      for (let column = 0; column <= row; column++)
        this.#matrix[row * size + column] += weighted * gradient[column];
    }
  }

  /** The Levenberg–Marquardt step; undefined if the data do not determine the parameters. */
  solve(damping: number): number[] | undefined {
    return this.#factorise(damping)?.solve(Matrix.columnVector(this.#vector)).to1DArray();
  }

  /** The parameters' variances, for residuals that are independent and of variance one. */
  variances(): number[] | undefined {
    return this.#factorise(0)?.solve(Matrix.eye(this.#size)).diag();
  }

  #factorise(damping: number): CholeskyDecomposition | undefined {
    const size = this.#size;
    const full = new Matrix(size, size);
    for (let row = 0; row < size; row++) {
      for (let column = 0; column <= row; column++) {
        const value = this.#matrix[row * size + column] * (row === column ? 1 + damping : 1);
        full.set(row, column, value).set(column, row, value);
      }
    }
    if (!this.#matrix.every(Number.isFinite)) return undefined;
    const factors = new CholeskyDecomposition(full);
    return factors.isPositiveDefinite() ? factors : undefined;
  }
}
