//! The containers in which exports come: zip archives, workbooks, netCDF and the compressed tables of JCAMP-DX.

pub(super) mod archive;
pub(super) mod asdf;
pub(super) mod netcdf;
pub(super) mod workbook;
pub(super) mod xls;
