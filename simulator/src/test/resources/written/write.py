"""Writes the files in python/. Run it from this folder: python3 write.py"""

import os
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import io, sparse

os.chdir("python")
M = np.array([[1.5, -2, 0], [0, 4, 250]])
SYMMETRIC = np.array([[2.0, 1], [1, 3]])
SKEW = np.array([[0.0, -1], [1, 0]])

np.save("plain.npy", M)
np.save("fortran.npy", np.asfortranarray(M))
np.save("big-endian.npy", M.astype(">f4"))
np.save("complex.npy", M.astype(complex))
np.save("cube.npy", np.ones((2, 2, 2)))
np.save("objects.npy", np.array([{}, 1], dtype=object))
np.save("records.npy", pd.DataFrame(M).to_records())
np.savez("arrays.npz", M=M, v=np.array([1, -2], np.int8), k=0.25, U=np.array([10**19, 3], np.uint64),
         L=np.eye(2, dtype=bool), H=M.astype(np.float16), nan=np.array([1, np.nan]))
np.savez_compressed("compressed.npz", M)
sparse.save_npz("sparse.npz", sparse.csr_matrix(M))
np.savetxt("savetxt.txt", M)
np.savetxt("savetxt.csv", M, delimiter=",", header="a,b,c")
Path("print.txt").write_text(str(M))
Path("repr.txt").write_text(repr(M.astype(np.float32)))
Path("print-wrapped.txt").write_text(str(np.arange(1, 41).reshape(2, 20) + 0.5))
Path("print-shortened.txt").write_text(str(np.ones((2000, 2))))
Path("repr-shortened.txt").write_text(repr(np.ones((2000, 2))))

numbered = pd.DataFrame(M)
named = pd.DataFrame(M, columns=["a", "b", "c"])
numbered.to_csv("default.csv")
numbered.to_csv("numbered-header.csv", index=False)
numbered.to_csv("bare.csv", index=False, header=False)
numbered.to_csv("index-only.csv", header=False)
named.to_csv("named.csv")
named.to_csv("german.csv", sep=";", decimal=",")
named.to_csv("tabs.tsv", sep="\t")
named.to_csv("quoted-commas.csv", decimal=",", index=False)
named.set_axis(["first", "second"]).to_csv("row-names.csv")
named.rename_axis("point").to_csv("named-index.csv")
Path("frame.txt").write_text(str(named))
Path("frame-numbered.txt").write_text(str(numbered))
Path("frame-shortened.txt").write_text(str(pd.DataFrame(np.ones((100, 2)))))

io.savemat("v4.mat", {"M": M, "S": sparse.csc_matrix(M), "I": np.array([[1, -2]], np.int16)}, format="4")
io.savemat("v5.mat", {"U": np.array([10**19, 3], np.uint64), "sys": {"A": M}})
io.mmwrite("dense.mtx", M)
io.mmwrite("coordinate.mtx", sparse.coo_matrix(M))
io.mmwrite("symmetric.mtx", SYMMETRIC)
io.mmwrite("symmetric-coordinate.mtx", sparse.coo_matrix(SYMMETRIC))
io.mmwrite("skew.mtx", SKEW)
io.mmwrite("complex.mtx", M * 1j)

# Matrix k of AS, counted from 1, has the entries k.11 to k.22, divided by 10.
AS = np.array([(k + np.array([[0.11, 0.12], [0.21, 0.22]])) / 10 for k in (1, 2, 3)])
STACKS = {"As": AS, "Bs": AS[:, :, :1], "cube": AS[:2], "pair_of_B": AS[:2, :, :1]}
np.savez("stacks.npz", fortran=np.asfortranarray(AS), dstacked=np.dstack(list(AS)), rows=AS[:, None, :, 0],
         flat=AS[:, :, 0], many=np.zeros((257, 2, 1), np.int8), four=np.zeros((1, 3, 2, 2)), none=AS[:0],
         infinite=AS / np.array([1, 0, 1])[:, None, None], pair_of_rows=AS[:2, None, :, 0], **STACKS)
io.savemat("stacks.mat", STACKS)
